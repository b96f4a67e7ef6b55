# Julia hears of Ctrl-C only while it runs Julia code. These are the three ways in which long work gets back to
# it: a callback, short pieces, and another thread.

const THROWN = :thrown_in_pskh_callback

"Keeps what a callback's `work` throws for `shielded`. If it passed through the library, threads would run on."
function guarded(work, failure)
    try
        return work()
    catch thrown
        get!(task_local_storage(), THROWN, thrown)
        return failure
    end
end

"Gives the status of `work()`, which `ask`s a C function with callbacks, or throws what they have thrown."
function shielded(@nospecialize(work))
    task, storage = current_task(), task_local_storage()
    delete!(storage, THROWN)
    # A callback may yield, and the library expects to go on on the same thread.
    was_sticky, task.sticky = task.sticky, true
    status = try
        work()
    finally
        task.sticky = was_sticky
    end
    haskey(storage, THROWN) && throw(pop!(storage, THROWN))
    return status::C.pskh_status
end

const QUICK_NANOSECONDS = 20_000_000

"""
Calls `work` on consecutive ranges that make up `1:count`, and checks the status that it gives. They grow for
as long as it is quick with them. Values that are not finite give one warning, after the last.
"""
function in_pieces(@nospecialize(work), count::Int; piece::Int = 64)
    done, warning = 0, nothing
    while done < count
        started, stop = time_ns(), min(done + piece, count)
        status = work((done + 1):stop)::C.pskh_status
        if status != C.PSKH_ERROR_NOT_FINITE
            check(status)
        elseif warning === nothing
            warning = last_error() * (done > 0 ? " (in the part from column $(done + 1) on)" : "")
        end
        GC.safepoint()
        done = stop
        time_ns() - started < QUICK_NANOSECONDS && (piece *= 4)
    end
    warning === nothing || @warn warning
    return nothing
end

"Waits for `work` on another thread, if there is one. After Ctrl-C it runs on, so it must change nothing."
function in_background(@nospecialize(work))
    task = Threads.@spawn try
        work()
    catch thrown
        thrown
    end
    outcome = fetch(task)
    return outcome isa Exception ? throw(outcome) : outcome
end
