# The results of simulations.

const FrameRanges = Vector{Tuple{Int, Int}}

"""
Error rates at one Eb/N0, with 95 % intervals from the variance between frames.

| fields | hold |
|:--|:--|
| `ebn0_db`, `snr_db` | where the rates were taken |
| `ser`, `ber`, `bler` | the rates, each with an interval such as `ser_low` to `ser_high` |
| `frames`, `symbols`, `bits`, `blocks` | what was counted, each with its errors, such as `frame_errors` |
| `first_frame`, `end_frame` | the lowest frame, and one more than the highest |
| `ranges` | such a pair for each stretch of frames, if merged frames have gaps |
| `seed`, `fingerprint`, `settings`, `description` | how the counts came about; `settings` is a hash |
| `branches_per_symbol`, `seconds` | the effort |
| `sequence_coverage` | the share of a sequence's matrices at which a frame started |
| `outdated` | whether the counts are from a checkpoint and the link's results have changed since |

With a code, a frame is one block. The bits are then the information bits behind the decoder, and the symbols
those ahead of it. Without one, the fields of blocks are 0. Under importance sampling the counts are those seen
on the biased channels, and only the rates are weighted.

Results are `==` if they are the same in all but their time and description.
"""
struct ErrorRates
    raw::C.pskh_error_rates # nothing else refers to it, so it never changes
    description::Dict{String, String}
    ranges::FrameRanges     # the struct has room for only so many
end

const HASHES = (:fingerprint, :settings)
const BLOCK_FIELDS = (:blocks, :block_errors, :bler, :bler_low, :bler_high)
const RATE_FIELDS = Tuple(public_fields(C.pskh_error_rates()))

Base.propertynames(::ErrorRates) = (RATE_FIELDS..., :description, :ranges)

function Base.getproperty(rates::ErrorRates, name::Symbol)
    name in (:description, :ranges) && return getfield(rates, name)
    value = getfield(getfield(rates, :raw), name)
    name === :outdated && return value != 0
    return value isa UInt64 && !(name in (:seed, :fingerprint, :settings)) ? Int(value) : value
end

Base.:(==)(a::ErrorRates, b::ErrorRates) = getfield(a, :raw) == getfield(b, :raw)
Base.isequal(a::ErrorRates, b::ErrorRates) = isequal(getfield(a, :raw), getfield(b, :raw))
Base.hash(rates::ErrorRates, seed::UInt) = hash(getfield(rates, :raw), seed)
Base.broadcastable(rates::ErrorRates) = Ref(rates)

c_struct(rates::ErrorRates) = deepcopy(getfield(rates, :raw))

has_gaps(rates) = rates.frames < rates.end_frame - rates.first_frame

known_ranges(rates::ErrorRates) =
    has_gaps(rates) || rates.frames == 0 ? rates.ranges : FrameRanges([(rates.first_frame, rates.end_frame)])

function united(ranges::FrameRanges)
    joined = FrameRanges()
    for (first, stop) in sort(ranges)
        start, reached = isempty(joined) ? (-1, -1) : joined[end]
        first < reached && throw(Error(C.PSKH_ERROR_UNSUPPORTED, "part overlaps total: both have frame $first"))
        first == reached ? (joined[end] = (start, stop)) : push!(joined, (first, stop))
    end
    return joined
end

"""
    merge(total::ErrorRates, parts::ErrorRates...)

The rates of all these frames of one simulation, as one run would give them.
"""
function Base.merge(total::ErrorRates, parts::ErrorRates...)
    raw, ranges = c_struct(total), copy(known_ranges(total))
    for part in parts
        call(C.pskh_error_rates_merge, Ref(raw), Ref(c_struct(part)))
        append!(ranges, known_ranges(part))
    end
    joined = united(ranges)
    return ErrorRates(raw, total.description, has_gaps(raw) ? joined : FrameRanges())
end

"""
    as_dict(rates)

The fields of `ErrorRates`, ready for JSON or a data frame. The two hashes are in hexadecimal digits, and the
fields of blocks come only with a code.
"""
function as_dict(rates::ErrorRates)
    fields = Dict{String, Any}("description" => copy(rates.description))
    for name in RATE_FIELDS
        name in BLOCK_FIELDS && !haskey(rates.description, "code") && continue
        fields[string(name)] = name in HASHES ? hexadecimal(getproperty(rates, name)) : getproperty(rates, name)
    end
    return fields
end

Base.show(io::IO, rates::ErrorRates) = show(io, getfield(rates, :raw))

function Base.show(io::IO, rates::C.pskh_error_rates)
    short(value) = round(value; sigdigits = 3)
    name, rate, low, high, errors, trials, unit = rates.blocks > 0 ?
        ("BLER", rates.bler, rates.bler_low, rates.bler_high, rates.block_errors, rates.blocks, "blocks") :
        ("SER", rates.ser, rates.ser_low, rates.ser_high, rates.symbol_errors, rates.symbols, "symbols")
    print(io, name, " ", short(rate), " (", short(low), " to ", short(high), ") and BER ", short(rates.ber),
          " at ", rates.ebn0_db, " dB, from ", errors, " errors in ", trials, " ", unit)
    rates.sequence_coverage < 1 &&
        print(io, ", on ", short(100 * rates.sequence_coverage), " % of the matrices")
    rates.outdated == 0 || print(io, ", outdated")
end

"""
    OperatingPoint(ser, ebn0_db, ebn0_low_db, ebn0_high_db)

The Eb/N0 at which a link has a target SER, with its 95 % interval. `snr_db` is not among the four.
"""
struct OperatingPoint <: Record
    ser::Float64
    ebn0_db::Float64
    ebn0_low_db::Float64
    ebn0_high_db::Float64
    snr_db::Float64
end

"""
    CodedOperatingPoint(bler, ebn0_db, ebn0_low_db, ebn0_high_db)

The Eb/N0 at which a coded link has a target BLER, with its 95 % interval. `snr_db` is not among the four.
"""
struct CodedOperatingPoint <: Record
    bler::Float64
    ebn0_db::Float64
    ebn0_low_db::Float64
    ebn0_high_db::Float64
    snr_db::Float64
end

for Point in (OperatingPoint, CodedOperatingPoint)
    @eval (::Type{$Point})(target, ebn0_db, low, high) = $Point(target, ebn0_db, low, high, NaN)
    @eval Base.length(::$Point) = 4
    @eval compared(point::$Point) = collect(point)
end

"""
    peak_ebn0(ebn0_db, paspr_db)

Eb,max/N0 in dB: the Eb/N0 that counts the peak sum power in place of the mean.
"""
peak_ebn0(ebn0_db, paspr_db) = output(Cdouble, C.pskh_peak_ebn0, ebn0_db, paspr_db)
