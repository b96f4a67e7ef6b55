"Where a C constructor puts its new pointer, and its binding the rest of the handle."
mutable struct Slot{T} <: Ref{Ptr{T}}
    pointer::Ptr{T}
    recipe::Union{Recipe{T}, Nothing}
    place::Any
end

Base.unsafe_convert(::Type{Ptr{Ptr{T}}}, slot::Slot{T}) where {T} = Ptr{Ptr{T}}(pointer_from_objref(slot))

"""
Owns an object of the C library, and stands for it in any call of `PSKH.C`.

The garbage collector releases it, or `close` does so at once. Handles may go in any order, and `copy` clones
one with its place in a stream. `Handle{T}(create)` gives `create` the place for the new pointer, and expects
the status of a constructor of `PSKH.C` back.
"""
mutable struct Handle{T}
    pointer::Ptr{T}
    recipe::Recipe{T}
    place::Any # `nothing` at the start of a stream; within one, a token that only copies share
    lock::ReentrantLock
    spares::Vector{Handle{T}} # copies with the present settings, that calls have given back

    Handle{T}(slot::Slot{T}) where {T} = new{T}(slot.pointer, slot.recipe, slot.place, ReentrantLock(), [])
end

function Handle{T}(@nospecialize(create::Function)) where {T}
    collect_if_crowded()
    return finalizer(release, opened(create, Handle{T}))
end

"Makes a handle that the caller must release."
function opened(@nospecialize(create), ::Type{Handle{T}}) where {T}
    slot = Slot{T}(C_NULL, nothing, nothing)
    check(create(slot)::Integer)
    slot.recipe === nothing &&
        throw(ArgumentError("a handle must come from a constructor of PSKH.C, or be a clone of another handle"))
    handle = Handle{T}(slot)
    count_open_handles(+1)
    isempty(handle.recipe.facts) && (handle.recipe = completed_recipe(handle))
    return handle
end

"Takes no lock, as a finalizer must not wait."
function release(handle::Handle)
    isopen(handle) || return nothing
    pointer = handle.pointer
    handle.pointer = C_NULL
    ask(c_function(handle, :destroy), pointer)
    count_open_handles(-1)
    return nothing
end

Base.isopen(handle::Handle) = handle.pointer != C_NULL
Base.close(handle::Handle) = holding(() -> release(handle), handle)

function open_pointer(handle::Handle)
    isopen(handle) || throw(ArgumentError("the handle is closed"))
    return handle.pointer
end

Base.copy(original::Handle{T}) where {T} = create(Handle{T}, c_function(original, :clone), original)

# Copying the pointer would release it twice.
Base.deepcopy_internal(handle::Handle, seen::IdDict) = get!(() -> copy(handle), seen, handle)

Base.broadcastable(handle::Handle) = Ref(handle)

Base.:(==)(a::Handle{T}, b::Handle{T}) where {T} = a.place === b.place && value_of(a) == value_of(b)

# Distributed sends a global variable again only if its hash has changed, so every setting must count.
Base.hash(handle::Handle, seed::UInt) = hash(value_of(handle), hash(objectid(handle.place), seed))

const C_NAMES = filter(name -> startswith(string(name), "pskh_"), names(C; all = true))
const C_TYPES = filter(value -> value isa DataType, Any[getfield(C, name) for name in C_NAMES])

"The structs that the library fills in."
const Result = Union{filter(isstructtype, C_TYPES)...}

kind_name(T::Type) = join(uppercasefirst.(split(string(nameof(T)), '_')[2:end]))

# Each opaque type of C is a kind of handle: `PeakReducer` is `Handle{C.pskh_peak_reducer}`.
for T in filter(isabstracttype, C_TYPES)
    @eval const $(Symbol(kind_name(T))) = Handle{$T}
end
