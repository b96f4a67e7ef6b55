# What the calls of `PSKH.C` do to a handle's recipe and to its place in a stream.

is_recorded(target, status) =
    target isa Union{Handle, Slot} && status in (C.PSKH_OK, C.PSKH_ERROR_NOT_FINITE)

"An argument as the library saw it, safe from later changes."
remembered(::Type{T}, value) where {T <: Number} = convert(T, value)
remembered(::Type{Ptr{Cvoid}}, value::Portable) = value
remembered(::Type{Ptr{Cvoid}}, value) =
    remembered_pointer(Base.unsafe_convert(Ptr{Cvoid}, Base.cconvert(Ptr{Cvoid}, value)))

function remembered(::Type, value)
    value isa Handle && return value.recipe
    value isa AbstractString && return String(value)
    value isa AbstractArray && return Array(value)
    value isa Pointer && return remembered_pointer(convert(Ptr{UInt8}, value))
    value isa Base.RefValue{<:Result} && return deepcopy(value[])
    return Address(C_NULL)
end

remembered_pointer(pointer::Ptr) = pointer == C_NULL ? C_NULL : Address(pointer)

creates(slot::Slot{T}, call::Call) where {T} = slot.recipe = Recipe{T}(call)

function clones(slot::Slot, original)
    original isa Handle || return nothing
    slot.recipe, slot.place = original.recipe, original.place
    return nothing
end

# These setters go to the start of a frame or of a message.
const RESTARTS = (:pskh_channel_set_frame, :pskh_channel_set_samples_per_symbol, :pskh_channel_set_offsets,
                  :pskh_sender_set_message)

function sets(handle::Handle, call::Call)
    handle.recipe = with(handle.recipe, call)
    empty!(handle.spares)
    call.name === :pskh_modulator_set_span && (handle.recipe = completed_recipe(handle))
    call.name in RESTARTS && (handle.place = nothing)
    return nothing
end

advances(handle::Handle) = handle.place = Ref(nothing)
flushes(handle::Handle) = handle.place = nothing

# The time in the frame, the number of the message and the counts of packets outlast a burst.
flushes(handle::Union{Channel, Sender, Receiver}) = advances(handle)

"Notes a call that moves a stream on and may also leave settings behind, such as the last of many matrices."
alters(handle::Handle, name::Symbol) = (sets(handle, unseen_call(name)); advances(handle))

function resets(handle::Handle)
    handle.recipe = without(handle.recipe, :pskh_channel_set_frame, :pskh_sender_set_message)
    handle.place = nothing
    return nothing
end

"The recipe of a handle that has just been made."
completed_recipe(handle::Handle) = handle.recipe

# The stages that are made from a modulator need its sizes, also when it has gone.
function completed_recipe(modulator::Modulator)
    facts = (antennas = antennas(modulator), vectors = vectors_per_observation(modulator),
             overhead = overhead(modulator))
    return changed(modulator.recipe; facts)
end

completed_recipe(link::Link) = changed(link.recipe; facts = (antennas = antennas(link),))

# A seed or a path may give other points on another machine, so the recipe has the points themselves.
# With layers, the fact `points` has the number of each.
function completed_recipe(code::Constellation)
    if layers(code) == 1
        points, values = length(code), coordinates(code)
        arguments = [:antennas => antennas(code), :points => points, :coordinates => values, :labels => labels(code)]
        maker = Call(:pskh_constellation_create, arguments)
    else
        points = [releasing(length, layer(code, index)) for index in 1:layers(code)]
        bytes = Vector{UInt8}(text(code))
        maker = Call(:pskh_constellation_parse, [:text => bytes, :size => length(bytes), :antennas => 0])
    end
    facts = (; antennas = antennas(code), points, bits = bits(code), fingerprint = fingerprint(code))
    return Recipe{C.pskh_constellation}(maker, facts)
end

"The recipe of the modulator that a stage was made for, or of a sender's or a receiver's link."
modulator_recipe(recipe::Recipe{C.pskh_modulator}) = recipe
modulator_recipe(recipe::Recipe{C.pskh_demapper}) = modulator_recipe(made_with(recipe, :detector))
modulator_recipe(recipe::Recipe) = made_with(recipe, variant(recipe) == "from_link" ? :link : :modulator)::Recipe

modulator_facts(stage::Handle) = modulator_recipe(stage.recipe).facts
constellation_facts(stage::Handle) = made_with(modulator_recipe(stage.recipe), :constellation).facts
