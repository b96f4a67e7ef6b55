"""
    @bind role name(argument::Type, ...)::Result

Defines a function of `PSKH.C`. It checks the types of its buffers, calls the library, and records what the call
did to the handle that is its first argument. `role` names a function of recording.jl, or is `keeps` for a call
that changes no handle.
"""
macro bind(role, declaration)
    signature, result = declaration.args
    name, parameters = signature.args[1], signature.args[2:end]
    arguments = [parameter.args[1] for parameter in parameters]
    types = [parameter.args[2] for parameter in parameters]

    passed = map(arguments, types) do argument, type
        :($PSKH.checked($(QuoteNode(name)), $(QuoteNode(argument)), $type, $argument)::$type)
    end
    call = :(libpskh.$name($(passed...))::$result)
    # A collection on another thread need not wait for a call marked so. Only calls with a status take long.
    call = VERSION >= v"1.12" && result === :pskh_status ? :(@ccall gc_safe = true $call) : :(@ccall $call)
    role === :keeps && return esc(:($name($(arguments...)) = $call))

    others = map(arguments[2:end], types[2:end]) do argument, type
        :($(QuoteNode(argument)) => $PSKH.remembered($type, $argument))
    end
    this_call = :($PSKH.Call($(QuoteNode(name)), Pair{Symbol, Any}[$(others...)]))
    details = role in (:creates, :sets) ? [this_call] :
              role === :clones ? [arguments[2]] :
              role === :alters ? [QuoteNode(name)] : []
    return esc(quote
        function $name($(arguments...))
            outcome = $call
            $PSKH.is_recorded($(arguments[1]), outcome) && $PSKH.$role($(arguments[1]), $(details...))
            return outcome
        end
    end)
end

"Declares an opaque type of the C API, with the two functions that each of them has."
macro opaque(T)
    return esc(quote
        abstract type $T end
        @bind clones $(Symbol(T, :_clone))(copy::Ptr{Ptr{$T}}, original::Ptr{$T})::pskh_status
        @bind keeps $(Symbol(T, :_destroy))(handle::Ptr{$T})::Cvoid
    end)
end
