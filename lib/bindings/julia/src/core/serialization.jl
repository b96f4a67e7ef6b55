# A handle travels as its recipe, and is made again where it arrives. What cannot travel whole is refused.

function Serialization.serialize(stream::AbstractSerializer, handle::Handle)
    recipe = travelling_recipe(handle)
    Serialization.serialize_type(stream, typeof(handle))
    Serialization.serialize(stream, recipe)
    return nothing
end

Serialization.deserialize(stream::AbstractSerializer, ::Type{Handle{T}}) where {T} =
    rebuild(Serialization.deserialize(stream)::Recipe{T})

function travelling_recipe(@nospecialize(handle::Handle))
    stays(reason) = throw(ArgumentError("$handle cannot be serialised: $reason"))
    recipe = handle.recipe
    isopen(handle) || stays("it is closed")
    handle.place === nothing || stays("it is in the middle of a stream; reset it, or a copy of it")
    call = call_with_address(recipe)
    call === nothing && return recipe
    is_unseen(call) && stays("$(call.name) may have changed its settings; send a copy from before that call")
    stays("$(call.name) was given a pointer or a callback, which means nothing in another process")
end

function call_with_address(@nospecialize(recipe::Recipe))
    for call in [recipe.constructor; recipe.settings], (_, value) in call.arguments
        found = value isa Address ? call : value isa Recipe ? call_with_address(value) : nothing
        found === nothing || return found
    end
    return nothing
end

function rebuild(recipe::Recipe{T}) where {T}
    call_with_address(recipe) === nothing ||
        throw(ArgumentError("the handle cannot be made again, as it was made or set through a raw pointer"))
    handle = Handle{T}(out -> replay(recipe.constructor, out))
    for call in recipe.settings
        check(replay(call, handle))
    end
    handle.recipe = recipe
    return handle
end

function replay(call::Call, @nospecialize(target))
    arguments = Any[revived(value) for (_, value) in call.arguments]
    status = getfield(C, call.name)(target, arguments...)
    for part in arguments
        part isa Handle && release(part)
    end
    return status
end

revived(@nospecialize(value)) = value isa Recipe ? rebuild(value) : value isa Result ? Ref(value) : value
