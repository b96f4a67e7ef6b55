# Runs of a simulation. Each takes place on a copy, so threads can share the user's.

# After so many passes through a sequence, a part of one more changes the weights by less than 5 %.
const EVEN_PASSES = 20

function warn_of_partial_pass(link::Simulation)
    count = Int(something(argument(made_with(link.recipe, :channel).constructor, :count), 1))
    count > 1 || return nothing
    settings = description(link)
    frames, is_fixed = parse(Int, settings["max_frames"]), parse(Float64, settings["precision"]) == 0
    if frames < count
        fault = "cover only a part of the $count matrices, so the intervals allow any rate for the rest"
    elseif is_fixed && frames % count != 0 && frames < EVEN_PASSES * count
        fault = "weigh the $count matrices unequally, so the intervals are wider"
    else
        return nothing
    end
    @warn "$frames frames $fault; run a multiple of $count, or pass fewer matrices"
    return nothing
end

"Has the library run a C function of the simulation, and gives the struct `T` that it fills in."
function in_library(T::Type, @nospecialize(c_call), link::Simulation, @nospecialize(hear), arguments...)
    result = T()
    with_copy(link) do runner
        has_custom_code(runner) && call(C.pskh_simulation_set_threads, runner, 1)
        status = cancellable(hear) do callback, context
            call(C.pskh_simulation_set_progress, runner, callback, context)
            ask(c_call, runner, arguments..., Ref(result))
        end
        check(status)
    end
    return result
end

rates_from(@nospecialize(c_call), link::Simulation, @nospecialize(hear), arguments...) =
    described(in_library(C.pskh_error_rates, c_call, link, hear, arguments...), link)

function run_to_end(link::Simulation, start::ErrorRates, @nospecialize(hear))
    threads = julia_threads(link)
    threads == 1 && return rates_from(C.pskh_simulation_run, link, hear, start.ebn0_db)
    return only(run_in_jobs(link, [start], OnThreads(threads), hear))
end

"""
    run(simulation::Simulation, ebn0_db; progress = false)

Runs frames 0, 1, 2, … until the precision or the largest number of frames is reached, and gives their
`ErrorRates`. Ctrl-C ends the run, and a checkpoint keeps its counts.
"""
Base.run(link::Simulation, ebn0_db::Real; progress = false) =
    only(run_all(link, [Float64(ebn0_db)], nothing, progress, "$ebn0_db dB"))

"""
    simulate(simulation, ebn0_db)

Does what `run` does, but gives the struct `C.pskh_error_rates`, which calls of `PSKH.C` take.
"""
simulate(link::Simulation, ebn0_db::Real) = c_struct(run(link, ebn0_db))

"""
    sweep(simulation, ebn0_db; executor = nothing, progress = false)

Does what `run` does, at each of several Eb/N0.

An `executor` is a function like `map`, such as `Distributed.pmap`. The frames are spread over its jobs, and
the counts stay the same. Only this process touches the checkpoint.
"""
function sweep(link::Simulation, ebn0_db; executor = nothing, progress = false)
    values = shaped("ebn0_db", reals("ebn0_db", ebn0_db isa Real ? [ebn0_db] : ebn0_db), :values)
    executor === nothing || applicable(executor, identity, []) ||
        refuse("executor", executor, "a function like map")
    distinct = unique(values)
    return run_all(link, distinct, executor, progress, "sweep")[indexin(values, distinct)]
end

function run_all(link::Simulation, values::Vector{Float64}, @nospecialize(executor),
                 @nospecialize(progress), title)
    warn_of_partial_pass(link)
    return in_turn(link) do
        # This also refuses a bad value before the first run, rather than hours later.
        starts = ErrorRates[resume(link, value) for value in values]
        listening(progress, title) do hear
            executor === nothing || return run_in_jobs(link, starts, executor, hear)
            share(done) = fraction -> hear((done + fraction) / length(values))
            return ErrorRates[run_to_end(link, starts[place], share(place - 1)) for place in eachindex(starts)]
        end
    end::Vector{ErrorRates}
end

"""
    run_frames(simulation, ebn0_db, first, count; progress = false)

Runs exactly the given frames, without the checkpoint. Frames count from 0, and `merge` joins such results.
"""
function run_frames(link::Simulation, ebn0_db::Real, first, count; progress = false)
    return listening(progress, "frames") do hear
        threads = julia_threads(link)
        threads == 1 && return rates_from(C.pskh_simulation_run_frames, link, hear, ebn0_db, first, count)
        frames_in_jobs(link, ebn0_db, first, count, OnThreads(threads), hear)
    end::ErrorRates
end

"""
    required_ebn0(simulation; ser, progress = false)
    required_ebn0(simulation; bler, progress = false)

Finds the Eb/N0 for an SER as an `OperatingPoint`, or with a code that for a BLER as a `CodedOperatingPoint`.
An error floor throws a `PSKH.Error`. With a `custom` code, it runs on one thread.
"""
function required_ebn0(link::Simulation; ser = nothing, bler = nothing, progress = false)
    (ser === nothing) != (bler === nothing) || throw(ArgumentError("give one target: ser, or with a code bler"))
    search = bler === nothing ? C.pskh_simulation_required_ebn0 : C.pskh_simulation_required_ebn0_for_bler
    resume(link, 0) # for its warning
    warn_of_partial_pass(link)
    point = in_turn(link) do
        listening(progress, "required Eb/N0") do hear
            in_library(C.pskh_operating_point, search, link, hear, something(ser, bler))
        end
    end
    interval = (point.ebn0_db, point.ebn0_low_db, point.ebn0_high_db)
    bler === nothing && return OperatingPoint(point.ser, interval...)
    return CodedOperatingPoint(point.bler, interval...)
end
