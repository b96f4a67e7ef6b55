# From observations to the log-likelihood ratios of their bits.

"""
    Demapper(detector; max_log = false, extrinsic = false)

Streams the LLRs that `llrs` gives for a whole burst.
"""
Demapper(detector::Detector; max_log::Bool = false, extrinsic::Bool = false) =
    demapping!(create(Demapper, C.pskh_demapper_create, detector), max_log, extrinsic)

function demapping!(demapper::Demapper, max_log, extrinsic)
    switch_on!(demapper, C.pskh_demapper_set_max_log, max_log)
    return switch_on!(demapper, C.pskh_demapper_set_extrinsic, extrinsic)
end

room(demapper::Demapper, count) = (Matrix{Float32}(undef, constellation_facts(demapper).bits, count),)

const MOST_N0 = 1e30

"Takes one N0, or one for each of `count` observations."
function variances(n0, count)
    values = n0 isa AbstractArray ? shaped("n0", reals("n0", n0), :observations) : real_number("n0", n0)
    values isa Array && one_for_each("n0", values, count)
    for (place, value) in enumerate(values)
        0 <= value <= MOST_N0 || refuse_for_library(values isa Array ? "n0[$place]" : "n0", value, "0 to 1e30")
    end
    return values
end

"Demaps the next observations, or with `flush` one whole burst."
function demap!(demapper::Demapper, observations, matrix, n0, priors; flush)
    input, entries = observed_through(demapper, observations, matrix)
    symbols = flush ? max(columns(input) - modulator_facts(demapper).overhead, 0) : :symbols
    known = prior_llrs(priors, constellation_facts(demapper).bits, symbols)
    columns(known) <= columns(input) ||
        wrong_size("priors", known, "($(size(known, 1)), $(columns(input))) or fewer columns")
    noise = n0 === nothing && !flush ? nothing : variances(n0, columns(input))
    function priors_at(piece)
        count = length(intersect(piece, 1:columns(known)))
        return count > 0 ? column(known, first(piece)) : C_NULL, count
    end
    return GC.@preserve known decide!(demapper, input, entries, noise, priors_at; flush)
end

"""
    llrs(detector, observations, matrix, n0; priors = nothing, max_log = false, extrinsic = false)
    llrs(demapper, observations, matrix, n0; priors = nothing)

ln P(0)/P(1) for the bits of one whole burst, as bits × symbols.

`matrix` is as for `detect`, and `n0` is one number or one for each observation. `priors` are LLRs of the
result's size from a decoder, of any size or infinite. Each LLR includes its bit's prior, unless it is
`extrinsic`; subtracting a huge prior afterwards would leave only rounding errors. `max_log` replaces each sum
by its largest term.

The first form makes a `Demapper` for this call. In a loop, the second form saves that work.
"""
function llrs(detector::Detector, observations, matrix::Union{AbstractArray, UniformScaling}, n0;
              priors = nothing, max_log::Bool = false, extrinsic::Bool = false)
    return releasing(temporary(Demapper, C.pskh_demapper_create, detector)) do demapper
        demap!(demapping!(demapper, max_log, extrinsic), observations, matrix, n0, priors; flush = true)
    end::Matrix{Float32}
end

llrs(demapper::Demapper, observations, matrix::Union{AbstractArray, UniformScaling}, n0; priors = nothing) =
    with_fresh(spare -> demap!(spare, observations, matrix, n0, priors; flush = true), demapper)::Matrix{Float32}

"""
    process!(demapper, observations; priors = nothing, matrix = nothing, n0 = nothing)

Takes the next observations of a burst, and gives the LLRs that are known by now.

The priors of symbol k come with observation k. Columns that are left out at the end count as 0. `matrix` and
`n0` are each one for these observations, or one for each. The last ones stay set.
"""
process!(demapper::Demapper, observations; priors = nothing, matrix = nothing, n0 = nothing) =
    holding(() -> demap!(demapper, observations, matrix, n0, priors; flush = false), demapper)::Matrix{Float32}
