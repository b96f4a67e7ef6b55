# Labelled sets of points, their files and their bits.

"""
    Constellation(coordinates; labels = nothing)

Points with unit mean energy, and their labels. It never changes, and `length` gives the number of points.
Beyond 65,536 points it has only its layers, and what needs a table of all, as `length` does, is refused.

This form scales your own points, which are the columns of `coordinates`. `labels` has a number or a column of
bits for each point; by default it is the point's symbol. See also `catalog`, `pm`, `papsk` and `load`.
"""
function Constellation(coordinates::AbstractArray; labels = nothing)
    values = point_columns(coordinates)
    antennas, points = size(values)
    numbers = labels === nothing ? C_NULL : label_numbers(labels, points)
    return create(Constellation, C.pskh_constellation_create, antennas, points, values, numbers)
end

function point_columns(coordinates)
    values = complexes("coordinates", coordinates, ComplexF64)
    return shaped("coordinates", ndims(values) == 1 ? reshape(values, 1, :) : values, :antennas, :points)
end

function label_numbers(labels, points)
    given = as_array("labels", labels)
    ndims(given) == 2 || return shaped("labels", indices("labels", given, max(points, 2)), points)
    rows = shaped("labels", as_bits("labels", given), ndigits(max(points - 1, 1); base = 2), points)
    return UInt32[foldl((number, bit) -> 2 * number + bit, label; init = 0) for label in eachcol(rows)]
end

"The same as `Constellation(columns)`."
constellation(columns::AbstractMatrix) = Constellation(columns)

"Per-antenna PSK with Gray labels."
papsk(antennas, points) = create(Constellation, C.pskh_constellation_create_papsk, antennas, points)

"Per-antenna QAM with Gray labels. With over 2 bits on an antenna it lies off the sphere."
qam(antennas, points) = create(Constellation, C.pskh_constellation_create_qam, antennas, points)

"""
    catalog(antennas, points; revision = nothing, family = nothing)

A built-in code, which is the same on every machine: 2 to 4 antennas and 16 to 512 points. By default, or for
0, it is the newest revision. A `family` has a few sizes for coded links: `:awgn` and `:rayleigh` for one
demapping, and `:iterative`.
"""
function catalog(antennas, points; revision = nothing, family::Union{Symbol, AbstractString, Nothing} = nothing)
    entry = (antennas, points, something(revision, 0))
    family === nothing && return create(Constellation, C.pskh_constellation_create_catalog, entry...)
    return create(Constellation, C.pskh_constellation_create_catalog_family, String(family), entry...)
end

"How many revisions the catalogue has of one size; 0 if it has none."
catalog_revisions(antennas, points) = ask_count(C.pskh_catalog_revisions, antennas, points)

"""
    product(first, second)

Pairs each point of one constellation with each of another, side by side on their antennas. Two single layers with up
to 65,536 points together become one. Otherwise it has the layers of both.
"""
product(first::Constellation, second::Constellation) =
    create(Constellation, C.pskh_constellation_create_product, first, second)

"""
    layered(constellation, layers)

So many copies side by side, on up to 64 antennas. Its symbols come as layers × symbols.
"""
layered(code::Constellation, layers) = create(Constellation, C.pskh_constellation_create_layered, code, layers)

"One layer of a constellation, counted from 1, with unit mean energy by itself."
function layer(code::Constellation, index)
    1 <= whole("index", index) <= layers(code) || refuse("index", index, "1 to $(layers(code))")
    return create(Constellation, C.pskh_constellation_layer, code, index - 1)
end

"The number of layers of a constellation or a modulator, which is that of the numbers in a symbol."
layers(handle::Union{Constellation, Modulator}) = ask_count(c_function(handle, :layers), handle)

"""
    load(path; antennas = nothing, labels = nothing)

Reads a file from `save`, or a table of text. Give `antennas` if the file does not show their number. `labels`,
as for `Constellation` or as the path of a second table, replace those of the file.
"""
function load(path::AbstractString; antennas = nothing, labels = nothing)
    loaded = create(Constellation, C.pskh_constellation_load, String(path), something(antennas, 0))
    if labels isa AbstractString
        table, labels = String(labels), Vector{UInt32}(undef, length(loaded))
        call(C.pskh_labels_load, table, length(labels), labels)
    end
    return labels === nothing ? loaded : Constellation(coordinates(loaded); labels)
end

"""
    load_coordinates(path; antennas = nothing)

Reads any number of points from a file that `load` takes, as antennas × points. They are for `pruned`.
"""
function load_coordinates(path::AbstractString; antennas = nothing)
    rows, count = Ref{UInt32}(), Ref{UInt32}()
    call(C.pskh_coordinates_load, String(path), optional("antennas", antennas), C_NULL, 0, rows, count)
    values = Matrix{ComplexF64}(undef, rows[], count[])
    call(C.pskh_coordinates_load, String(path), rows[], values, count[], rows, count)
    return first_columns(values, Int(count[]))
end

"""
    parse(Constellation, text; antennas = nothing)

Reads what a text file would hold.
"""
function Base.parse(::Type{Constellation}, text::AbstractString; antennas = nothing)
    bytes, count = collect(codeunits(String(text))), optional("antennas", antennas)
    return create(Constellation, C.pskh_constellation_parse, bytes, length(bytes), count)
end

"""
    save(path, constellation)

Writes points and labels exactly, as text. The file is replaced in one step.
"""
function save(path::AbstractString, code::Constellation)
    # What has been printed must come first, if the path leads to the same place.
    foreach(stream -> isopen(stream) && flush(stream), (stdout, stderr))
    return call(C.pskh_constellation_save, code, String(path))
end

"What `save` writes of a constellation."
function text(code::Constellation)
    bytes = Vector{UInt8}(undef, ask_count(C.pskh_constellation_text_size, code))
    pop!(filled(bytes, C.pskh_constellation_text, code))
    return String(bytes)
end

function Base.length(code::Constellation)
    points = ask_count(C.pskh_constellation_points, code)
    points > 0 || call(C.pskh_constellation_labels, code, C_NULL, 0) # which says why there is no table
    return points
end

# `points` is a number for one layer, and has that of each for several.
symbol_room(points, count) = Array{UInt32}(undef, size(points)..., count)

function as_symbols(name, values, points, count = :count)
    array = shaped(name, indices(name, values, maximum(points)), size(points)..., count)
    place = points isa Vector ? findfirst(array .>= points) : nothing
    place === nothing || refuse_for_library("$name[$(place[1]), $(place[2])]", array[place],
                                            "a whole number from 0 to $(points[place[1]] - 1)")
    return array
end

"The number of antennas, which is that of the complex values in one point or one sample."
antennas(handle::Union{Constellation, Modulator, PeakReducer, LoadModulator, Amplifier, Meter, Spectrum, Link}) =
    ask_count(c_function(handle, :antennas), handle)

@getter bits(Constellation)::Int "The number of bits that a symbol of a constellation carries."
@getter on_sphere(Constellation)::Bool "Whether every point of a constellation has unit energy, as T/2 and SI need."
@getter fingerprint(Constellation)::UInt64 "A number that is equal for equal points and labels, on any machine."

"The points of a constellation, one in each column. Symbol `s` is column `s + 1`."
function coordinates(code::Constellation)
    values = Matrix{ComplexF64}(undef, antennas(code), length(code))
    call(C.pskh_constellation_coordinates, code, values, length(code))
    return values
end

"The label of each point as a number, whose most significant bit is sent first. See also `symbols_to_bits`."
labels(code::Constellation) = filled(Vector{UInt32}(undef, length(code)), C.pskh_constellation_labels, code)

"""
    bits_to_symbols(constellation, bits)

The symbols that carry bits. These come as one column for each symbol, or all in a vector.
"""
function bits_to_symbols(code::Constellation, bits)
    array, width = as_bits("bits", bits), PSKH.bits(code)
    ndims(array) == 1 || shaped("bits", array, width, :symbols)
    symbols = symbol_room(code.recipe.facts.points, length(array) ÷ width)
    return filled(symbols, C.pskh_constellation_bits_to_symbols, code, array, length(array))
end

"""
    symbols_to_bits(constellation, symbols)

The labels of symbols, as bits × symbols.
"""
function symbols_to_bits(code::Constellation, symbols)
    array = as_symbols("symbols", symbols, code.recipe.facts.points)
    room = Matrix{UInt8}(undef, bits(code), columns(array))
    return filled(room, C.pskh_constellation_symbols_to_bits, code, array, columns(array))
end
