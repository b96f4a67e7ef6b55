# A handle travels as its recipe, and is made again where it arrives. What cannot travel whole is refused.

function Serialization.serialize(stream::AbstractSerializer, handle::Handle)
    refuse(reason) = throw(ArgumentError("$handle cannot be serialised: $reason"))
    isopen(handle) || refuse("it is closed")
    handle.place === nothing || refuse("it is in the middle of a stream; reset it, or a copy of it")
    call = call_with_address(handle.recipe)
    if call !== nothing
        call.name === :pointer && refuse("it, or a part of it, was used through its raw pointer; pass the handle")
        is_unseen(call) && refuse("$(call.name) may have changed its settings; send a copy from before that call")
        refuse("$(call.name) was given a pointer or a callback, which means nothing in another process")
    end
    Serialization.serialize_type(stream, typeof(handle))
    Serialization.serialize(stream, handle.recipe)
    return nothing
end

Serialization.deserialize(stream::AbstractSerializer, ::Type{Handle{T}}) where {T} =
    rebuild(Serialization.deserialize(stream)::Recipe{T})

function call_with_address(recipe::Recipe)
    for call in [recipe.constructor; recipe.settings], (_, value) in call.arguments
        found = value isa Address ? call : value isa Recipe ? call_with_address(value) : nothing
        found === nothing || return found
    end
    return nothing
end

function rebuild(recipe::Recipe{T}) where {T}
    handle = Handle{T}(out -> replay(recipe.constructor, out))
    foreach(call -> check(replay(call, handle)), recipe.settings)
    return handle
end

function replay(call::Call, target)
    arguments = Any[value isa Recipe ? rebuild(value) : value for (_, value) in call.arguments]
    status = getfield(C, call.name)(target, arguments...)
    foreach(part -> part isa Handle && close(part), arguments)
    return status
end
