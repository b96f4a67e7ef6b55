"A call that the library refused. `status` is one of the `C.PSKH_ERROR_` codes."
struct Error <: Exception
    status::C.pskh_status
    message::String
end

Base.showerror(io::IO, failure::Error) = print(io, "PSKH.Error: ", failure.message)

"""
Throws a `PSKH.Error` unless the status is 0. NaN in a stream only gives a warning, as that call ran to its end.

The message belongs to the thread, so the task must not yield between the call and this check.
"""
function check(status::Integer)
    status == C.PSKH_OK && return nothing
    message = unsafe_string(C.pskh_last_error())
    status == C.PSKH_ERROR_NOT_FINITE || throw(Error(status, message))
    @warn message
    return nothing
end

"""
Owns a handle of the C library, and stands for it in any call of `PSKH.C`.

The garbage collector releases it, or `close` does so at once. Handles may go in any order.
`create` gets the place for the new pointer, and returns the status of the C constructor.
"""
mutable struct Handle{T}
    pointer::Ptr{T}

    function Handle{T}(create::Function) where {T}
        out = Ref{Ptr{T}}(C_NULL)
        check(create(out))
        handle = new{T}(out[])
        finalizer(close, handle)
        return handle
    end
end

Base.isopen(handle::Handle) = handle.pointer != C_NULL

function Base.close(handle::Handle)
    destroy(handle.pointer)
    handle.pointer = C_NULL
    return nothing
end

# ccall keeps the handle alive for as long as it uses the pointer.
function Base.unsafe_convert(::Type{Ptr{T}}, handle::Handle{T}) where {T}
    isopen(handle) || throw(ArgumentError("the handle is closed"))
    return handle.pointer
end

# Copying the pointer would release it twice.
Base.deepcopy_internal(handle::Handle, seen::IdDict) = get!(() -> copy(handle), seen, handle)
