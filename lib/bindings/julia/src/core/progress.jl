# The keyword `progress`: `false`, `true` for log records, or a function of the share done.

# The records are those of ProgressLogging.jl. A logger that knows them draws a bar, and others drop this level.
const PROGRESS_LEVEL = LogLevel(-1)

"Gives `work` the function that hears of the share done, and that gives `true` to cancel."
function listening(@nospecialize(work), @nospecialize(progress), title::String)
    progress === false && return work(_ -> false)
    progress === true && return with_records(work, title)
    applicable(progress, 0.0) || refuse("progress", progress, "true, false or a function of the share done")
    return work(progress)
end

function with_records(@nospecialize(work), title::String)
    id = gensym(:progress)
    record(progress) = @logmsg PROGRESS_LEVEL title progress _id = id
    try
        return work(record)
    finally
        record("done")
    end
end
