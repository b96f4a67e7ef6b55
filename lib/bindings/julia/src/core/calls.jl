# All calls of the C library pass through `ask`. Its callers are not specialised, since compiling one version
# for each C function would take longer than all their calls.

"The C function that does `verb` to this kind of handle, such as `C.pskh_channel_reset`."
c_function(::Handle{T}, verb::Symbol) where {T} = getfield(C, Symbol(nameof(T), :_, verb))

"Does `work` under all `locks`. Ctrl-C waits until the end, for it would leave a lock in disorder."
function under_locks(@nospecialize(work), locks::Vector{ReentrantLock})
    # Locks are taken in one order everywhere, so two calls never wait for each other.
    length(locks) > 1 && sort!(locks; by = objectid, alg = InsertionSort)
    return disable_sigint() do
        foreach(lock, locks)
        try
            return work()
        finally
            foreach(unlock, locks)
        end
    end
end

"Keeps other threads away from a handle for several calls. Ctrl-C can end `work`."
holding(@nospecialize(work), @nospecialize(handle::Handle)) =
    under_locks(() -> reenable_sigint(() -> work()), [handle.lock])

"""
Gives the result of a C function. If handles are among its arguments, no other thread uses them meanwhile, and
Ctrl-C is held back.
"""
function ask(@nospecialize(c_call), @nospecialize(arguments...))
    locks = ReentrantLock[]
    for argument in arguments
        argument isa Handle && push!(locks, argument.lock)
    end
    return isempty(locks) ? c_call(arguments...) : under_locks(() -> c_call(arguments...), locks)
end

ask_count(@nospecialize(c_call), @nospecialize(arguments...)) = Int(ask(c_call, arguments...))::Int

ask_text(@nospecialize(c_call)) = unsafe_string(ask(c_call)::Cstring)
ask_text(@nospecialize(c_call), @nospecialize(handle::Handle)) =
    holding(() -> unsafe_string(ask(c_call, handle)::Cstring), handle)::String

"Calls a C function that gives a status, and throws if it fails."
call(@nospecialize(c_call), @nospecialize(arguments...)) = check(ask(c_call, arguments...)::C.pskh_status)

"Calls a C function whose last argument receives a `T`, and gives that."
function output(::Type{T}, @nospecialize(c_call), @nospecialize(arguments...)) where {T}
    room = T <: Result ? Ref(T()) : Ref{T}()
    call(c_call, arguments..., room)
    return room[]
end

"Calls a C function whose last arguments are an array and its length, and gives that array."
function filled(array::Array, @nospecialize(c_call), @nospecialize(arguments...))
    call(c_call, arguments..., array, length(array))
    return array
end

"Copies an array of C's, which lasts only until the next call."
copied(address::Ptr, T, sizes::Integer...) = copy(unsafe_wrap(Array, Ptr{T}(address), Int.(sizes)))

"Calls a C constructor, and owns its result."
create(::Type{Kind}, @nospecialize(constructor), @nospecialize(arguments...)) where {Kind} =
    Kind(out -> ask(constructor, out, arguments...))::Kind

"Calls a setter, unless its value was left out. Gives the handle."
function set!(handle::Handle, @nospecialize(setter), @nospecialize(value))
    value === nothing || call(setter, handle, value)
    return handle
end

"Calls a setter whose default is off, if it is wanted. Gives the handle."
switch_on!(handle::Handle, @nospecialize(setter), wanted::Bool) = wanted ? set!(handle, setter, true) : handle

"""
    @getter name(Kind)::Result "docstring"

Defines `name(handle)`, which gives what C's function of that name returns for this kind of handle.
"""
macro getter(declaration, docstring)
    signature, Type = declaration.args
    name, Kind = signature.args
    c_call = getfield(C, Symbol(nameof(only(getfield(PSKH, Kind).parameters)), :_, name))
    return esc(:(@doc $docstring $name(handle::$Kind)::$Type = ask($c_call, handle)))
end
