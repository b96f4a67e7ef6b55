# The keyword `progress`: `false`, `true` for log records, or a function of the share done.

# The records are those of ProgressLogging.jl. A logger that knows them draws a bar, and others drop this level.
const PROGRESS_LEVEL = LogLevel(-1)

function hear_progress(context::Ptr{Cvoid}, fraction::Cdouble)::Cint
    hear = (unsafe_pointer_to_objref(context)::Base.RefValue{Any})[]
    # `ask` has held Ctrl-C back until here.
    return guarded(() -> reenable_sigint(() -> (GC.safepoint(); hear(fraction))) === true, true)
end

"Checks the status of `work(callback, context)`, a C call that reports to `progress`. Ctrl-C cancels it."
function cancellable(@nospecialize(work), @nospecialize(progress), title::String)
    progress isa Bool || applicable(progress, 0.0) ||
        refuse("progress", progress, "true, false or a function of the share done")
    id = progress === true ? gensym(:progress) : nothing
    record(share) = id === nothing || @logmsg(PROGRESS_LEVEL, title, progress = share, _id = id)
    listener = Ref{Any}(progress isa Bool ? share -> (record(share); false) : progress)
    callback = @cfunction(hear_progress, Cint, (Ptr{Cvoid}, Cdouble))
    try
        GC.@preserve listener check(shielded(() -> work(callback, pointer_from_objref(listener))))
    finally
        record("done")
    end
end
