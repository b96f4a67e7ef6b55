# Checks the caller's values and brings them into the form that C takes. Nothing is ever truncated. C counts a
# buffer in samples and takes their width on trust, so all sizes are checked here.

"Words a refusal as the C library does."
complaint(name, @nospecialize(value), rule) =
    "$name is $(value isa Real ? string(value) : repr(value; context = :limit => true)); it must be $rule"

refuse(name, @nospecialize(value), rule) = throw(ArgumentError(complaint(name, value, rule)))

"Refuses a value in the library's stead, which sees a long input only one piece at a time."
refuse_for_library(name, @nospecialize(value), rule) =
    throw(Error(C.PSKH_ERROR_ARGUMENT, complaint(name, value, rule)))

"Takes a real number. Its range is for C to judge."
real_number(name, value) =
    value isa Number && isreal(value) ? Float64(value) : refuse(name, value, "a real number")

"Takes a whole number, such as 8 or 1e6, that fits an unsigned type."
function whole(name, value, ::Type{T} = UInt32) where {T}
    value isa Real && isinteger(value) || refuse(name, value, "a whole number")
    value >= 0 || refuse(name, value, "0 or more")
    value <= typemax(T) || refuse(name, value, "below 2^$(8 * sizeof(T))")
    return T(value)
end

"Takes a count for which C reads 0 as the default. Julia says `nothing`, so a 0 is a mistake."
function optional(name, value, ::Type{T} = UInt32) where {T}
    value === nothing && return zero(T)
    return whole(name, value, T) > 0 ? T(value) : refuse(name, value, "1 or more, or left out for the default")
end

"Does the same for a real number."
function optional_real(name, value, rule)
    value === nothing && return 0.0
    return real_number(name, value) != 0 ? Float64(value) : refuse(name, value, "$rule, or left out")
end

const Maybe{T} = Union{T, Nothing}

"Adds an argument that came by position to the keywords."
function with_keyword(keywords, name::Symbol, value)
    haskey(keywords, name) && throw(ArgumentError("$name is given both by position and as a keyword"))
    return (; keywords..., name => value)
end

const ARRANGEMENTS = (sum_power = C.PSKH_ARRANGEMENT_SUM_POWER, per_antenna = C.PSKH_ARRANGEMENT_PER_ANTENNA)
const INTERLEAVERS = (random = C.PSKH_INTERLEAVER_RANDOM, ranked = C.PSKH_INTERLEAVER_RANKED,
                      nr = C.PSKH_INTERLEAVER_NR, none = C.PSKH_INTERLEAVER_NONE)
const PROFILES = (tdl_a = C.PSKH_TDL_A, tdl_b = C.PSKH_TDL_B, tdl_c = C.PSKH_TDL_C, tdl_d = C.PSKH_TDL_D,
                  tdl_e = C.PSKH_TDL_E)
const CURVES = (limiter = C.PSKH_CURVE_LIMITER, rapp = C.PSKH_CURVE_RAPP, saleh = C.PSKH_CURVE_SALEH)
const SUPPLIES = (constant = C.PSKH_SUPPLY_CONSTANT, class_b = C.PSKH_SUPPLY_CLASS_B, doherty = C.PSKH_SUPPLY_DOHERTY)
const TABLES = (gain = C.PSKH_TABLE_GAIN, efficiency = C.PSKH_TABLE_EFFICIENCY, complex = C.PSKH_TABLE_COMPLEX)
const CHOICES = (arrangement = ARRANGEMENTS, curve = CURVES, interleaver = INTERLEAVERS, profile = PROFILES,
                 kind = SUPPLIES, table = TABLES)

"""Looks up a word of `CHOICES`, which may also be spelt as in Python: `:tdl_a` or "tdl-a"."""
function choice(name::Symbol, word)
    choices = CHOICES[name]
    key = word isa AbstractString ? Symbol(replace(word, '-' => '_')) : word
    key isa Symbol && haskey(choices, key) || refuse(name, word, "one of :" * join(keys(choices), ", :"))
    return choices[key]::Cint
end

as_array(name, values) = refuse(name, values, "an array")
as_array(name, values::AbstractArray) = values
as_array(name, values::Tuple) = collect(values)

complexes(name, values, T = ComplexF32) = convert(Array{T}, as_array(name, values))

function reals(name, values, T = Float64)
    array = as_array(name, values)
    eltype(array) <: Complex && throw(ArgumentError("$name holds $(eltype(array)); it must hold real numbers"))
    return convert(Array{T}, array)
end

"Takes an array of whole numbers from 0 to `stop` − 1."
function indices(name, values, stop, T = UInt32)
    array = as_array(name, values)
    for (place, value) in enumerate(array)
        value isa Real && isinteger(value) && 0 <= value < stop ||
            refuse_for_library("$name[$place]", value, "a whole number from 0 to $(stop - 1)")
    end
    return convert(Array{T}, array)
end

as_bits(name, values) = indices(name, values, 2, UInt8)

"Insists on a size, in which a word stands for any length."
function shaped(name, array::AbstractArray, @nospecialize(wanted...))
    fits = ndims(array) == length(wanted)
    for axis in 1:length(wanted)
        fits &= wanted[axis] isa Symbol || wanted[axis] == size(array, axis)
    end
    fits || wrong_size(name, array, length(wanted) == 1 ? "($(wanted[1]),)" : "($(join(wanted, ", ")))")
    return array
end

wrong_size(name, @nospecialize(array), wanted) =
    throw(DimensionMismatch("$name has size $(size(array)); it must have size $wanted"))

"Takes a table of real numbers, and gives it in C's order."
c_rows(name, values, width) = permutedims(shaped(name, reals(name, values), :rows, width))

"Takes samples as antennas × samples. Those of one antenna may come as a vector."
function signal(name, values, antennas = :antennas)
    array = complexes(name, values)
    is_row = ndims(array) == 1 && (antennas === :antennas || antennas == 1)
    return shaped(name, is_row ? reshape(array, 1, :) : array, antennas, :count)::Matrix{ComplexF32}
end

"Takes observations with one in each column. Their vectors may also have an axis of their own."
function observed(values, rx, vectors)
    array = complexes("observations", values)
    ndims(array) == 3 || return signal("observations", array, rx * vectors)
    return reshape(shaped("observations", array, rx, vectors, :count), rx * vectors, size(array, 3))
end

"Takes a decoder's LLRs as bits × symbols."
function prior_llrs(values, bits, symbols = :symbols)
    values === nothing && return Matrix{Float32}(undef, bits, 0)
    array = shaped("priors", reals("priors", values, Float32), bits, symbols)
    any(isnan, array) && throw(ArgumentError("priors holds NaN; use 0 for a bit of which nothing is known"))
    return array::Matrix{Float32}
end

"Transposes each of the matrices in an array, because C stores a matrix row by row."
function transposed(matrices::Array{ComplexF32})
    rows, columns, others = size(matrices, 1), size(matrices, 2), size(matrices)[3:end]
    stack = reshape(matrices, rows, columns, prod(others))
    return reshape(permutedims(stack, (2, 1, 3)), columns, rows, others...)
end

"Takes a channel matrix, or several along further axes, and gives them in C's order."
function c_matrices(name, values, @nospecialize(wanted...))
    array = shaped(name, complexes(name, values), wanted...)
    all(iszero, array) && !all(iszero, values) &&
        throw(ArgumentError("$name is too small for single precision; scale it up"))
    return transposed(array)
end

function c_matrices(name, scaling::UniformScaling, @nospecialize(wanted...))
    length(wanted) == 2 && wanted[2] isa Integer || refuse(name, scaling, "an array, which shows its size")
    rows = wanted[1] isa Integer ? wanted[1] : wanted[2]
    return c_matrices(name, Matrix(scaling, Int(rows), Int(wanted[2])), wanted...)
end

optional_matrix(name, values, rows, columns) =
    values === nothing ? C_NULL : c_matrices(name, values, rows, columns)
