# A handle shows its recipe, such as PSKH.Channel(rayleigh, tx = 2, rx = 2, seed = 1, doppler = 0.01).

function Base.show(io::IO, handle::Handle{T}) where {T}
    kind = join(uppercasefirst.(split(string(nameof(T)), '_')[2:end]))
    print(io, "PSKH.", kind, "(", isopen(handle) ? join(phrases(handle.recipe), ", ") : "closed", ")")
end

function Base.show(io::IO, ::MIME"text/plain", link::Simulation)
    isopen(link) && !get(io, :compact, false) || return show(io, link)
    description = GC.@preserve link unsafe_string(C.pskh_simulation_description(link))
    print(io, "PSKH.Simulation:")
    foreach(line -> print(io, "\n  ", line), split(description, '\n'; keepempty = false))
end

phrases(recipe::Recipe{C.pskh_constellation}) =
    [brief(recipe), "fingerprint = " * string(recipe.facts.fingerprint; base = 16, pad = 16)]

function phrases(recipe::Recipe)
    words = String[variant(recipe)]
    for (name, value) in recipe.constructor.arguments
        value === C_NULL || value isa Address || push!(words, "$name = $(brief(value))")
    end
    for call in recipe.settings
        is_unseen(call) && continue
        values = join([brief(value) for (_, value) in call.arguments], ", ")
        name = last(split(string(call.name), "_set_"))
        push!(words, length(call.arguments) == 1 ? "$name = $values" : "$name = ($values)")
    end
    return filter(!isempty, words)
end

"What follows `create_` in the name of the constructor, if anything."
function variant(recipe::Recipe)
    found = match(r"_create_(\w+)", string(recipe.constructor.name))
    return found === nothing ? "" : found[1]
end

brief(value) = value === C_NULL ? "none" : repr(value)
brief(value::Integer) = string(value)
brief(::Address) = "…"
brief(array::Array) = array isa Vector && length(array) <= 8 ? "[$(join(array, ", "))]" : summary(array)
brief(recipe::Recipe) = isempty(variant(recipe)) ? "…" : variant(recipe)
brief(recipe::Recipe{C.pskh_constellation}) = "$(recipe.facts.antennas)×$(recipe.facts.points)"

function Base.show(io::IO, result::Result)
    fields = ["$name = $(brief(getfield(result, name)))" for name in public_fields(result)]
    print(io, "PSKH.C.", nameof(typeof(result)), "(", join(fields, ", "), ")")
end

function Base.show(io::IO, rates::C.pskh_error_rates)
    short(value) = round(value; sigdigits = 3)
    name, rate, low, high, errors, trials, unit = rates.blocks > 0 ?
        ("BLER", rates.bler, rates.bler_low, rates.bler_high, rates.block_errors, rates.blocks, "blocks") :
        ("SER", rates.ser, rates.ser_low, rates.ser_high, rates.symbol_errors, rates.symbols, "symbols")
    print(io, name, " ", short(rate), " (", short(low), " to ", short(high), ") and BER ", short(rates.ber), " at ",
          rates.ebn0_db, " dB, from ", errors, " errors in ", trials, " ", unit)
    rates.sequence_coverage < 1 && print(io, ", on ", short(100 * rates.sequence_coverage), " % of the matrices")
    rates.outdated == 0 || print(io, ", outdated")
end
