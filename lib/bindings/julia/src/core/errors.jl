"A call that the library refused. `status` is one of the `C.PSKH_ERROR_` codes, and `message` says why."
struct Error <: Exception
    status::C.pskh_status
    message::String
end

Base.showerror(io::IO, failure::Error) = print(io, "PSKH.Error: ", failure.message)

last_error() = ask_text(C.pskh_last_error)

"""
    check(status)

Throws a `PSKH.Error` unless a status from `PSKH.C` is 0. NaN in a stream only gives a warning, as that call
ran to its end. The message belongs to the thread, so the task must not yield between the call and this check.
"""
function check(status::Integer)
    status == C.PSKH_OK && return nothing
    message = last_error()
    status == C.PSKH_ERROR_NOT_FINITE || throw(Error(status, message))
    @warn message
    return nothing
end
