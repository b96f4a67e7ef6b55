"A Monte-Carlo simulation of a link. Its other settings are the `C.pskh_simulation_set_` functions."
function simulation(modulator::Modulator, channel::Channel, detector::Detector = default_detector(modulator);
                    peak_reducer::Union{PeakReducer, Nothing} = nothing)
    link = Simulation(out -> C.pskh_simulation_create(out, modulator, channel, detector))
    peak_reducer === nothing || check(C.pskh_simulation_set_peak_reducer(link, peak_reducer))
    return link
end

"""
Runs to the simulation's precision. The result has `ser`, `ser_low`, `ser_high`, `ber` and the counts.

Ctrl-C ends the run, and a checkpoint keeps its counts. Threads can share one simulation.
"""
function simulate(link::Simulation, ebn0_db::Real)
    rates = C.pskh_error_rates()
    with_runner(runner -> C.pskh_simulation_run(runner, ebn0_db, Ref(rates)), link)
    rates.sequence_coverage < 1 &&
        @warn "The run covers only a part of the channel's matrices, so its intervals allow any rate for the rest."
    return rates
end

"Checks the status that `run` gets from a copy of the simulation, which Ctrl-C can cancel."
function with_runner(run, link::Simulation)
    lock(checkpoint_lock(link)) do
        with_copy(link) do runner
            # A callback that was set through the raw pointer is unknown here, and must not be replaced.
            is_exposed(link) && return check(run(runner))
            status = cancellable(users_progress(link)...) do progress, context
                check(C.pskh_simulation_set_progress(runner, progress, context))
                run(runner)
            end
            check(status)
        end
    end
end

function users_progress(link::Simulation)
    call = setting(link.recipe, :pskh_simulation_set_progress)
    return call === nothing ? [] : [value isa Address ? value.pointer : value for (_, value) in call.arguments]
end

const checkpoint_locks = Dict{String, ReentrantLock}()
const checkpoint_locks_guard = ReentrantLock()

"A run rewrites its whole checkpoint, so runs that share the file take turns."
function checkpoint_lock(link::Simulation)
    call = setting(link.recipe, :pskh_simulation_set_checkpoint)
    path = call === nothing ? nothing : argument(call, :path)
    path isa String || return ReentrantLock()
    return lock(() -> get!(ReentrantLock, checkpoint_locks, abspath(path)), checkpoint_locks_guard)
end
