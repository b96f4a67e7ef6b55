# A handle travels as its recipe, and is made again where it arrives. What cannot travel whole is refused.

function Serialization.serialize(stream::AbstractSerializer, handle::Handle)
    recipe = travelling_recipe(handle)
    Serialization.serialize_type(stream, typeof(handle))
    Serialization.serialize(stream, recipe)
    return nothing
end

Serialization.deserialize(stream::AbstractSerializer, ::Type{Handle{T}}) where {T} =
    rebuild(Serialization.deserialize(stream)::Recipe{T})

"What is compared and sent of a handle."
value_of(handle::Handle) = handle.recipe

"Links and simulations go by their text, and by what that cannot hold."
function value_of(handle::Union{Link, Simulation})
    isopen(handle) || return handle.recipe
    recipe, words = handle.recipe, text(handle)
    arguments = Pair{Symbol, Any}[:text => words, :size => sizeof(words)]
    handle isa Link || push!(arguments, :channel => something(part_of(recipe, OWN_CHANNELS...), C_NULL))
    push!(arguments, :code => something(part_of(recipe, :pskh_code_create_custom), C_NULL))
    settings = filter(call -> call.name in UNWRITTEN, recipe.settings)
    return typeof(recipe)(Call(nameof(c_function(handle, :parse)), arguments), settings, recipe.facts, [])
end

const OWN_CHANNELS = (:pskh_channel_create_sequence, :pskh_channel_create_from_paths)
const UNWRITTEN = Symbol.(:pskh_simulation_set_, (:threads, :checkpoint, :progress, :executor))

"The recipe within a recipe that one of these constructors has made, or `nothing`."
function part_of(@nospecialize(recipe::Recipe), constructors::Symbol...)
    recipe.constructor.name in constructors && return recipe
    for call in [recipe.settings; recipe.constructor], (_, value) in call.arguments
        found = value isa Recipe ? part_of(value, constructors...) : nothing
        found === nothing || return found
    end
    return nothing
end

function travelling_recipe(@nospecialize(handle::Handle))
    stays(reason) = throw(ArgumentError("$handle cannot be serialised: $reason"))
    recipe = value_of(handle)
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

replay(call::Call, @nospecialize(target)) =
    releasing((parts...) -> getfield(C, call.name)(target, parts...),
              Any[revived(value) for (_, value) in call.arguments]...)

revived(@nospecialize(value)) = value isa Recipe ? rebuild(value) : value isa Result ? Ref(value) : value
