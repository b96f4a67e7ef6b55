# Hands the jobs of a simulation to the workers of an executor, or to Julia's threads.

"A simulation on its way to the workers. Each makes it only once, since that can take longer than a job."
struct Parcel
    key::Tuple{String, Int, UInt64}
    sim::Simulation
end

const latest_parcel = Ref{Any}(nothing)

function Serialization.serialize(stream::AbstractSerializer, parcel::Parcel)
    recipe = travelling_recipe(parcel.sim)
    Serialization.serialize_type(stream, Parcel)
    Serialization.serialize(stream, (parcel.key, recipe))
    return nothing
end

function Serialization.deserialize(stream::AbstractSerializer, ::Type{Parcel})
    (key, recipe), known = Serialization.deserialize(stream), latest_parcel[]
    known isa Parcel && known.key == key && return known
    return latest_parcel[] = Parcel(key, rebuild(recipe))
end

function Parcel(sim::Simulation)
    for_jobs = set!(copy(sim), C.pskh_simulation_set_threads, max(chosen_threads(sim), 1))
    return Parcel((gethostname(), getpid(), time_ns()), for_jobs)
end

struct Job
    parcel::Parcel
    ebn0_db::Float64
    first::Int
    count::Int
end

run_job(job::Job) = in_library(C.pskh_error_rates(), C.pskh_simulation_run_frames, job.parcel.sim, job.ebn0_db,
                               job.first, job.count; executor = nothing)

"The context of the library's callback."
mutable struct Dispatch
    executor::Any
    parcel::Parcel
end

function run_jobs(context::Ptr{Cvoid}, address::Ptr{C.pskh_job}, count::Csize_t)::Cint
    dispatch = unsafe_pointer_to_objref(context)::Dispatch
    return guarded(1) do
        wanted = C.pskh_job[unsafe_load(address, place) for place in 1:count]
        jobs = Job[Job(dispatch.parcel, job.ebn0_db, job.first, job.count) for job in wanted]
        results = reenable_sigint(() -> dispatch.executor(run_job, jobs))
        foreach((job, rates) -> unsafe_store!(job.rates, rates), wanted, results)
        return 0
    end
end

function set_executor!(runner::Simulation, dispatch::Dispatch)
    callback = @cfunction(run_jobs, Cint, (Ptr{Cvoid}, Ptr{C.pskh_job}, Csize_t))
    workers = dispatch.executor isa OnThreads ? dispatch.executor.threads : 0
    call(C.pskh_simulation_set_executor, runner, callback, pointer_from_objref(dispatch), workers)
end

"Only a custom code needs Julia's threads; otherwise the library has its own."
function default_executor(sim::Simulation, chosen = nothing)
    chosen === nothing && has_custom_code(sim) || return chosen
    threads = chosen_threads(sim) == 0 ? Threads.nthreads() : min(chosen_threads(sim), Threads.nthreads())
    return threads > 1 ? OnThreads(threads) : nothing
end

"An executor on so many threads. The caller is one of them, so it hears of Ctrl-C."
struct OnThreads
    threads::Int
end

function (executor::OnThreads)(work, jobs::Vector)
    results, claimed = Vector{C.pskh_error_rates}(undef, length(jobs)), Threads.Atomic{Int}(0)
    function take_jobs()
        while (place = Threads.atomic_add!(claimed, 1) + 1) <= length(jobs)
            results[place] = work(jobs[place])
        end
    end
    function failure_of(attempt)
        try
            attempt()
            return nothing
        catch thrown
            Threads.atomic_add!(claimed, length(jobs))
            return Some(thrown)
        end
    end
    # Ctrl-C must neither disturb Julia's scheduler, nor leave jobs running.
    failures = disable_sigint() do
        others = Task[Threads.@spawn(failure_of(take_jobs)) for _ in 2:min(executor.threads, length(jobs))]
        Any[failure_of(() -> reenable_sigint(take_jobs)); map(fetch, others)]
    end
    foreach(failure -> failure === nothing || throw(something(failure)), failures)
    return results
end
