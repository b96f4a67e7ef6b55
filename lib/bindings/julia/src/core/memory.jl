# To the garbage collector a handle is a few bytes, though a detector can hold megabytes. Left alone, it would
# not run in a loop that makes handles. So the package's own go at once, and the user's are counted.

"Gives `work` its arguments, and then releases the handles among them."
function releasing(@nospecialize(work), @nospecialize(arguments...))
    try
        return work(arguments...)
    finally
        foreach(argument -> argument isa Handle && release(argument), arguments)
    end
end

"Makes a handle without a finalizer, which Julia would run on exit even while the library is at work."
temporary(Kind::Type, @nospecialize(constructor), @nospecialize(arguments...)) =
    opened(out -> ask(constructor, out, arguments...), Kind)

own(@nospecialize(value)) = value isa Handle ? temporary(typeof(value), c_function(value, :clone), value) : value

"Gives `work` copies of the handles, so that it neither disturbs their streams nor keeps other threads waiting."
with_copy(@nospecialize(work), @nospecialize(values...)) = releasing(work, Any[own(value) for value in values]...)

const SPARE_HANDLES = 32
const open_handles = Threads.Atomic{Int}(0)
const handles_in_use = Threads.Atomic{Int}(0) # as of the last full collection
const next_collection = Threads.Atomic{Int}(SPARE_HANDLES)

count_open_handles(change) = Threads.atomic_add!(open_handles, change)

function collect_if_crowded()
    open_handles[] < next_collection[] && return nothing
    GC.gc(false)
    # A quick collection misses the handles that have grown old.
    if open_handles[] > 2 * handles_in_use[] + SPARE_HANDLES
        GC.gc(true)
        handles_in_use[] = open_handles[]
    end
    handles_in_use[] = min(handles_in_use[], open_handles[])
    next_collection[] = open_handles[] + max(handles_in_use[], SPARE_HANDLES)
    return nothing
end
