# To the garbage collector a handle is a few bytes, though a detector can hold megabytes. Left alone, it would
# not run in a loop that makes handles. So the package's own go at once, and the user's are counted.

"Gives `work` the handle that a C constructor makes from `arguments`, and then releases it."
function with_temporary(@nospecialize(work), Kind::Type, @nospecialize(constructor), arguments...)
    @nospecialize arguments
    # It has no finalizer, which Julia would run on exit even while the library is at work on another thread.
    handle = opened(out -> ask(constructor, out, arguments...), Kind)
    try
        return work(handle)
    finally
        release(handle)
    end
end

"Gives `work` a copy, so that it neither disturbs the handle's stream nor keeps other threads waiting."
with_copy(@nospecialize(work), @nospecialize(handle::Handle)) =
    with_temporary(work, typeof(handle), c_function(handle, :clone), handle)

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
