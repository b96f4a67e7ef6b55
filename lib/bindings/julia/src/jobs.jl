# Shares a run's frames among jobs, for the workers of an executor or for Julia's threads.
#
# It goes in rounds. Each hands out frames up to the point at which the stopping rule must be asked again, so
# the counts are those of one run in the library.

# A job is long beside the cost of sending it, and a round short enough that losing it to Ctrl-C is cheap.
const JOB_SECONDS = 0.2
const ROUND_SECONDS = 2.0
const MOST_JOBS = 1024 # for each Eb/N0 in a round
const SAVE_SECONDS = 1.0

"A simulation on its way to the workers. Each makes it only once, since that can take longer than a job."
struct Parcel
    key::Tuple{String, Int, UInt64}
    link::Simulation
end

const latest_parcel = Ref{Any}(nothing)

function Serialization.serialize(stream::AbstractSerializer, parcel::Parcel)
    recipe = travelling_recipe(parcel.link)
    Serialization.serialize_type(stream, Parcel)
    Serialization.serialize(stream, (parcel.key, recipe))
    return nothing
end

function Serialization.deserialize(stream::AbstractSerializer, ::Type{Parcel})
    (key, recipe), known = Serialization.deserialize(stream), latest_parcel[]
    known isa Parcel && known.key == key && return known
    return latest_parcel[] = Parcel(key, rebuild(recipe))
end

function Parcel(link::Simulation)
    for_jobs = set!(copy(link), C.pskh_simulation_set_threads, max(chosen_threads(link), 1))
    return Parcel((gethostname(), getpid(), time_ns()), for_jobs)
end

struct Job
    parcel::Parcel
    ebn0_db::Float64
    first::Int
    count::Int
end

run_job(job::Job) =
    rates_from(C.pskh_simulation_run_frames, job.parcel.link, hear_nothing, job.ebn0_db, job.first, job.count)

"The threads of Julia that share a run. Only a custom code needs them; otherwise the library has its own."
function julia_threads(link::Simulation)
    has_custom_code(link) || return 1
    return chosen_threads(link) == 0 ? Threads.nthreads() : min(chosen_threads(link), Threads.nthreads())
end

"An executor on so many threads. The caller is one of them, so it hears of Ctrl-C."
struct OnThreads
    threads::Int
end

function (executor::OnThreads)(work, jobs::Vector{Job})
    results, claimed = Vector{ErrorRates}(undef, length(jobs)), Threads.Atomic{Int}(0)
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

"The jobs that the executor is known to run side by side."
least_jobs(executor) = executor isa OnThreads ? executor.threads : 1

"Cuts the next `count` frames into `least` jobs or more. It leaves out what `most` jobs have no time for."
function jobs_for(parcel::Parcel, rates::ErrorRates, first::Int, count::Int, least::Int, most::Int)
    timely = rates.frames > 0 && rates.seconds > 0 ? JOB_SECONDS * rates.frames / rates.seconds : 1.0
    size = max(ceil(Int, min(timely, count / least)), 1)
    stop = first + min(count, size * most)
    return Job[Job(parcel, rates.ebn0_db, start, min(size, stop - start)) for start in first:size:(stop - 1)]
end

"""
Adds frames to each of the `totals`, whose first is number `first`, until `next(rates)` gives a count of 0. It
also gives the share done. `after_round()` is called whenever the totals have grown.
"""
function add_in_rounds!(totals::Vector{ErrorRates}, link::Simulation, first::Int, @nospecialize(next),
                        @nospecialize(executor), @nospecialize(hear), @nospecialize(after_round))
    parcel, least = Parcel(link), least_jobs(executor)
    most = least
    while true
        jobs, owners, done, is_cut_short = Job[], Int[], 0.0, false
        for (owner, rates) in enumerate(totals)
            count, fraction = next(rates)::Tuple{Int, Float64}
            own = jobs_for(parcel, rates, first + rates.frames, count, least, most)
            append!(jobs, own)
            append!(owners, fill(owner, length(own)))
            done += fraction / length(totals)
            is_cut_short |= length(own) == most
        end
        isempty(jobs) && return totals
        report(hear, done)
        started = time_ns()
        for (owner, part) in zip(owners, executor(run_job, jobs))
            totals[owner] = merge(totals[owner], part::ErrorRates)
        end
        after_round()
        # How many workers there are shows only in the time that a round takes.
        seconds = (time_ns() - started) / 1e9
        seconds < ROUND_SECONDS / 2 && is_cut_short && (most = min(2 * most, max(MOST_JOBS, least)))
        seconds > 2 * ROUND_SECONDS && (most = max(most ÷ 2, least))
    end
end

no_frames(link::Simulation, ebn0_db, first = 0) =
    rates_from(C.pskh_simulation_run_frames, link, hear_nothing, ebn0_db, first, 0)

"Runs to the end from the counts of `starts`, and keeps the checkpoint."
function run_in_jobs(link::Simulation, starts::Vector{ErrorRates}, @nospecialize(executor), @nospecialize(hear))
    totals = ErrorRates[rates.outdated ? no_frames(link, rates.ebn0_db) : rates for rates in starts]
    saved_frames, saved_at = Int[rates.frames for rates in totals], Ref(-Inf)
    function save_totals()
        for (place, rates) in enumerate(totals)
            rates.frames > saved_frames[place] && save(link, rates)
            saved_frames[place] = rates.frames
        end
        saved_at[] = time()
    end
    save_if_due() = time() - saved_at[] > SAVE_SECONDS && save_totals()
    try
        return add_in_rounds!(totals, link, 0, rates -> next_frames(link, rates), executor, hear, save_if_due)
    finally
        save_totals()
    end
end

function frames_in_jobs(link::Simulation, ebn0_db, first, count, executor, @nospecialize(hear))
    whole("count", count, UInt64) <= 10^15 || refuse_for_library("count", count, "0 to 1e15")
    wanted, start = Int(count), no_frames(link, ebn0_db, first)
    next(rates) = (wanted - rates.frames, rates.frames / max(wanted, 1))
    return only(add_in_rounds!([start], link, Int(first), next, executor, hear, () -> ()))
end
