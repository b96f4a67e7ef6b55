# Runs of a simulation. Each takes place on a copy, so threads can share the user's.

"Has the library run a C function of the simulation, and gives the `result` that it fills in."
function in_library(result, @nospecialize(c_call), sim::Simulation, @nospecialize(arguments...);
                    executor = default_executor(sim), progress = false, title = "")
    executor === nothing || applicable(executor, identity, []) ||
        refuse("executor", executor, "a function like map")
    dispatch = executor === nothing ? nothing : Dispatch(executor, Parcel(sim))
    GC.@preserve dispatch with_copy(sim) do runner
        has_custom_code(runner) && call(C.pskh_simulation_set_threads, runner, 1)
        dispatch === nothing || set_executor!(runner, dispatch)
        cancellable(progress, title) do callback, context
            call(C.pskh_simulation_set_progress, runner, callback, context)
            ask(c_call, runner, arguments..., result isa Ptr ? result : Ref(result))
        end
    end
    return result
end

warn_ahead(sim::Simulation, ebn0_db) = (warn_of(sim); foreach(value -> resume(sim, value), ebn0_db))

"""
    run(simulation::Simulation, ebn0_db; progress = false)

Runs frames 0, 1, 2, … until the precision or the largest number of frames is reached, and gives their
`ErrorRates`. Ctrl-C ends the run, and a checkpoint keeps its counts.
"""
function Base.run(sim::Simulation, at::Maybe{Real} = nothing; ebn0_db = at, snr_db = nothing, progress = false)
    level, title = levels(sim, ebn0_db, snr_db), "$(something(ebn0_db, snr_db)) dB"
    warn_ahead(sim, level)
    return described(in_library(C.pskh_error_rates(), C.pskh_simulation_run, sim, level; progress, title), sim)
end

"""
    simulate(simulation, ebn0_db)

Does what `run` does, but gives the struct `C.pskh_error_rates`, which calls of `PSKH.C` take.
"""
simulate(sim::Simulation, ebn0_db::Real) = c_struct(run(sim, ebn0_db))

"""
    sweep(simulation, ebn0_db; executor = nothing, progress = false)

Does what `run` does, at each of several Eb/N0.

An `executor` is a function like `map`, such as `Distributed.pmap`. The frames are spread over its jobs, and
the counts stay the same. Only this process touches the checkpoint.
"""
function sweep(sim::Simulation, at = nothing; ebn0_db = at, snr_db = nothing, executor = nothing, progress = false)
    given = levels(sim, ebn0_db, snr_db)
    values = shaped("ebn0_db", reals("ebn0_db", given isa Real ? [given] : given), :values)
    warn_ahead(sim, values)
    # An array of mutable structs would hold only their addresses.
    room = zeros(UInt8, sizeof(C.pskh_error_rates), max(length(values), 1))
    GC.@preserve room begin
        results = unsafe_store!(Ptr{C.pskh_error_rates}(pointer(room)), C.pskh_error_rates())
        in_library(results, C.pskh_simulation_sweep, sim, values, length(values);
                   executor = default_executor(sim, executor), progress, title = "sweep")
        return ErrorRates[described(unsafe_load(results, place), sim) for place in eachindex(values)]
    end
end

"""
    llr_rate(simulation, ebn0_db; symbols = nothing, progress = false)

Estimates the `InformationRate` that the receiver's first LLRs carry, from symbols with random labels.
"""
function llr_rate(sim::Simulation, at = nothing; ebn0_db = at, symbols = nothing, snr_db = nothing, progress = false)
    sizes = (levels(sim, ebn0_db, snr_db), optional("symbols", symbols, UInt64))
    return InformationRate(in_library(C.pskh_information_rate(), C.pskh_simulation_llr_rate, sim, sizes...;
                                      progress, title = "LLR rate"))
end

"""
    run_frames(simulation, ebn0_db, first, count; progress = false)

Runs exactly the given frames, without the checkpoint. Frames count from 0, and `merge` joins such results.
"""
function run_frames(sim::Simulation, at = nothing, from = nothing, frames = nothing; ebn0_db = at, first = from,
                    count = frames, snr_db = nothing, progress = false)
    raw = in_library(C.pskh_error_rates(), C.pskh_simulation_run_frames, sim, levels(sim, ebn0_db, snr_db), first,
                     count; progress, title = "frames")
    return described(raw, sim)
end

"""
    required_ebn0(simulation; ser, executor = nothing, progress = false)
    required_ebn0(simulation; bler, executor = nothing, progress = false)

Finds the Eb/N0 for an SER as an `OperatingPoint`, or with a code that for a BLER as a `CodedOperatingPoint`.
An error floor throws a `PSKH.Error`. The `executor` is as for `sweep`.
"""
function required_ebn0(sim::Simulation; ser = nothing, bler = nothing, executor = nothing, progress = false)
    (ser === nothing) != (bler === nothing) || throw(ArgumentError("give one target: ser, or with a code bler"))
    search = bler === nothing ? C.pskh_simulation_required_ebn0 : C.pskh_simulation_required_ebn0_for_bler
    warn_ahead(sim, 0)
    point = in_library(C.pskh_operating_point(), search, sim, something(ser, bler);
                       executor = default_executor(sim, executor), progress, title = "required Eb/N0")
    interval = (point.ebn0_db, point.ebn0_low_db, point.ebn0_high_db, point.snr_db)
    bler === nothing && return OperatingPoint(point.ser, interval...)
    return CodedOperatingPoint(point.bler, interval...)
end
