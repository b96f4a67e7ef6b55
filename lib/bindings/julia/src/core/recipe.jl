# The C library cannot write a handle down or compare two. So each handle keeps the calls that made and set it.
# They are what `==` compares, what `show` prints, and what another process repeats.

"A call of `PSKH.C`, with all arguments but the handle that it made or set."
struct Call
    name::Symbol
    arguments::Vector{Pair{Symbol, Any}}
end

"An argument that means something only in this process, such as a callback. It is equal only to itself."
mutable struct Address
    pointer::Ptr{Cvoid}
end

"An argument that C takes as a pointer, but that is compared and sent to other processes as a Julia value."
abstract type Portable end

"How to make a `Handle{T}` again. It never changes, so the handles that are made from one can share it."
struct Recipe{T}
    constructor::Call
    settings::Vector{Call}  # the latest call of each setter, in their order
    facts::NamedTuple       # what is asked of it after its handle has gone
    options::Vector{Symbol} # the keywords that are on, and that only the package heeds
end

Recipe{T}(constructor::Call, facts::NamedTuple = (;)) where {T} = Recipe{T}(constructor, [], facts, [])

"Stands for a call that cannot be repeated."
unseen_call(name::Symbol) = Call(name, [:unseen => Address(C_NULL)])

is_unseen(call::Call) = argument(call, :unseen) !== nothing

function argument(call::Call, name::Symbol)
    place = findfirst(pair -> pair.first === name, call.arguments)
    return place === nothing ? nothing : call.arguments[place].second
end

"What follows `create_` in the name of the constructor, if anything."
function variant(recipe::Recipe)
    found = match(r"_create_(\w+)", string(recipe.constructor.name))
    return found === nothing ? "" : String(found[1])
end

"An argument of the constructor, which is unknown if it was a raw pointer."
function made_with(recipe::Recipe, name::Symbol)
    value = argument(recipe.constructor, name)
    value isa Union{Nothing, Address} &&
        throw(ArgumentError("the handle was made from a raw pointer, so its $name is unknown"))
    return value
end

"An argument of the latest call of a setter, or `nothing`."
function set_with(recipe::Recipe, setter::Symbol, name::Symbol)
    place = findfirst(call -> call.name === setter, recipe.settings)
    return place === nothing ? nothing : argument(recipe.settings[place], name)
end

changed(recipe::Recipe{T}; settings = recipe.settings, facts = recipe.facts, options = recipe.options) where {T} =
    Recipe{T}(recipe.constructor, settings, facts, options)

without(recipe::Recipe, names::Symbol...) =
    changed(recipe; settings = filter(call -> !(call.name in names), recipe.settings))

with(recipe::Recipe, call::Call) = changed(recipe; settings = [without(recipe, call.name).settings; call])

Base.:(==)(a::Call, b::Call) = a.name === b.name && a.arguments == b.arguments
Base.hash(call::Call, seed::UInt) = hash(call.arguments, hash(call.name, seed))

# Each setter has a setting of its own, so their order plays no part.
Base.:(==)(a::Recipe, b::Recipe) =
    a.constructor == b.constructor && issetequal(a.settings, b.settings) && a.options == b.options
Base.hash(recipe::Recipe, seed::UInt) =
    hash(recipe.constructor, mapreduce(hash, xor, recipe.settings; init = seed))
