# Julia hears of Ctrl-C only while it runs Julia code. These are the three ways in which long work gets back to it.

"The context of `hear_progress`: the user's own callback, and what has been thrown."
mutable struct Listener
    callback::Ptr{Cvoid}
    context::Ptr{Cvoid}
    thrown::Any
end

function hear_progress(context::Ptr{Cvoid}, fraction::Cdouble)::Cint
    listener = unsafe_pointer_to_objref(context)::Listener
    try
        reenable_sigint(GC.safepoint)
        listener.callback == C_NULL && return 0
        return ccall(listener.callback, Cint, (Ptr{Cvoid}, Cdouble), listener.context, fraction)
    catch thrown
        listener.thrown = thrown
        return 1
    end
end

"""
Gives the status of `call(progress, context)`, a C call that reports its progress. Ctrl-C cancels it, and is thrown
once it has returned: an exception that passed through the library would leave its threads running.
"""
function cancellable(call, callback = C_NULL, context = C_NULL)
    listener = Listener(callback, context, nothing)
    progress = @cfunction(hear_progress, Cint, (Ptr{Cvoid}, Cdouble))
    status = GC.@preserve listener disable_sigint(() -> call(progress, pointer_from_objref(listener)))
    listener.thrown === nothing || throw(listener.thrown)
    return status
end

const FIRST_PIECE = 64
const QUICK_NANOSECONDS = 20_000_000

"Calls `work` on consecutive ranges that make up `1:count`. They grow for as long as it is quick with them."
function in_pieces(work, count)
    done, piece = 0, FIRST_PIECE
    while done < count
        started, stop = time_ns(), min(done + piece, count)
        work((done + 1):stop)
        GC.safepoint()
        done = stop
        time_ns() - started < QUICK_NANOSECONDS && (piece *= 4)
    end
    return nothing
end

"Waits for `work` on another thread, if there is one. After Ctrl-C it runs on unseen, so it must change nothing."
function in_background(work)
    task = Threads.@spawn try
        work()
    catch thrown
        thrown
    end
    outcome = fetch(task)
    return outcome isa Exception ? throw(outcome) : outcome
end
