# A handle shows its recipe, such as PSKH.Channel(rayleigh, tx = 2, rx = 2, seed = 1, doppler = 0.01).

kind_name(::Recipe{T}) where {T} = kind_name(T)

function Base.show(io::IO, @nospecialize(handle::Handle))
    contents = isopen(handle) ? join(phrases(handle), ", ") : "closed"
    print(io, "PSKH.", kind_name(handle.recipe), "(", contents, ")")
end

function Base.show(io::IO, ::MIME"text/plain", sim::Simulation)
    isopen(sim) && !get(io, :compact, false) || return show(io, sim)
    print(io, "PSKH.Simulation:")
    foreach(line -> print(io, "\n  ", line), description_lines(sim))
end

phrases(@nospecialize(handle::Handle)) = phrases(handle.recipe)

# The lines of the text that name a stage or a channel.
const SHOWN_LINE = r"""(?mx) ^(constellation|layers|modulator|detector|code|words|interleaver|demap_iterations|max_log|
                               frame_length|estimator|synchronizer|peak_reducer|load_modulator|amplifier|supply|
                               channel|offsets)
                       \ (?!(none|default|random|0)$).*"""

phrases(handle::Union{Link, Simulation}) = [found.match for found in eachmatch(SHOWN_LINE, text(handle))]

phrases(recipe::Recipe{C.pskh_constellation}) =
    [brief(recipe), "fingerprint = " * hexadecimal(recipe.facts.fingerprint)]

function phrases(@nospecialize(recipe::Recipe))
    words = String[variant(recipe)]
    for (name, value) in recipe.constructor.arguments
        is_left_out(recipe, name, value) || push!(words, "$name = $(brief(name, value))")
    end
    for call in recipe.settings
        is_unseen(call) && continue
        values = join(String[brief(name, value) for (name, value) in call.arguments], ", ")
        name = last(split(string(call.name), "_set_"))
        push!(words, length(call.arguments) == 1 ? "$name = $values" : "$name = ($values)")
    end
    return filter(!isempty, append!(words, string.(recipe.options)))
end

# C reads a 0 for these as the default, so to show it would mislead.
const ZERO_FOR_DEFAULT = (:evm_db, :variance, :bins, :preamble, :pilot_spacing, :samples_per_symbol, :scale)

function is_left_out(@nospecialize(recipe), name::Symbol, @nospecialize(value))
    value isa Union{Ptr, Address, Portable} && return true
    return value == 0 && (name in ZERO_FOR_DEFAULT || variant(recipe) == "list")
end

hexadecimal(number::UInt64) = string(number; base = 16, pad = 16)

brief(name::Symbol, @nospecialize(value)) =
    haskey(CHOICES, name) ? repr(something(findfirst(==(value), CHOICES[name]), value)) : brief(value)

brief(value) = value === C_NULL ? "none" : repr(value)
brief(value::Integer) = string(value)
brief(::Address) = "…"
brief(array::Array) = array isa Vector && length(array) <= 8 ? "[$(join(array, ", "))]" : summary(array)
brief(recipe::Recipe) = isempty(variant(recipe)) ? kind_name(recipe) : variant(recipe)

function brief(recipe::Recipe{C.pskh_constellation})
    (; antennas, points, bits) = recipe.facts
    return points isa Vector ? "$antennas×2^$bits in $(length(points)) layers" : "$antennas×$points"
end

function Base.show(io::IO, @nospecialize(value::Value))
    fields = String["$name = $(brief(getfield(value, name)))" for name in public_fields(value)]
    print(io, value isa Result ? "PSKH.C." : "PSKH.", nameof(typeof(value)), "(", join(fields, ", "), ")")
end
