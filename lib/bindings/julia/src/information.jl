# What a link without interference between symbols can carry, and a bound on its errors.

"""
    InformationRate(bits, standard_error)

An estimate in bits per symbol.
"""
struct InformationRate <: Record
    bits::Float64
    standard_error::Float64
end

InformationRate(rate::C.pskh_information_rate) = InformationRate(rate.bits, rate.standard_error)

"Calls a C function that takes `arguments`, a progress callback and `room` for its result, and gives that."
function computed(room::Ref, @nospecialize(c_call), @nospecialize(arguments...); progress, title)
    with_copy(arguments...) do copies...
        cancellable((callback...) -> ask(c_call, copies..., callback..., room), progress, title)
    end
    return room[]
end

function averaged(@nospecialize(c_call), @nospecialize(arguments...); samples, progress)
    room, count = Ref(C.pskh_information_rate()), optional("samples", samples, UInt64)
    return InformationRate(computed(room, c_call, arguments..., count; progress, title = "capacity"))
end

"""
    capacity(constellation, channel, n0; samples = nothing, progress = false)

Estimates the constellation-constrained capacity as an `InformationRate`, averaged over the channel's fading.

Symbols have unit mean energy, so the transmitted Es/N0 is 1/n0. `samples` is the number of Monte-Carlo
samples, 100,000 by default; the channel's seed selects them.
"""
capacity(code::Constellation, channel::Channel, n0; samples = nothing, progress = false) =
    averaged(C.pskh_capacity, code, channel, n0; samples, progress)

"""
    bicm_capacity(constellation, channel, n0; samples = nothing, progress = false)

Does what `capacity` does, for bit-interleaved coded modulation with the constellation's labels.
"""
bicm_capacity(code::Constellation, channel::Channel, n0; samples = nothing, progress = false) =
    averaged(C.pskh_bicm_capacity, code, channel, n0; samples, progress)

"""
    gaussian_capacity(channel, n0; samples = nothing, progress = false)

Does what `capacity` does, for Gaussian input of equal power on all antennas.
"""
gaussian_capacity(channel::Channel, n0; samples = nothing, progress = false) =
    averaged(C.pskh_gaussian_capacity, channel, n0; samples, progress)

"""
    llr_rate(llrs, bits)

Estimates the `InformationRate` that LLRs achieve. They and the bits that were sent are bits × symbols.
"""
function llr_rate(llrs, bits)
    soft = shaped("llrs", reals("llrs", llrs, Float32), :bits, :symbols)
    sent = shaped("bits", as_bits("bits", bits), size(soft)...)
    return InformationRate(output(C.pskh_information_rate, C.pskh_llr_rate, soft, sent, reverse(size(soft))...))
end

"""
    union_bound(constellation, n0; matrix = nothing, progress = false)

Bounds the SER of symbol-wise ML detection from above, on AWGN or with a fixed channel matrix.
"""
function union_bound(code::Constellation, n0; matrix = nothing, progress = false)
    entries = optional_matrix("matrix", matrix, :rx, antennas(code))
    rx = matrix === nothing ? antennas(code) : size(entries, 2)
    return computed(Ref(0.0), C.pskh_union_bound, code, entries, rx, n0; progress, title = "union bound")
end

"""
    union_bound_rayleigh(constellation, n0; rx = nothing, progress = false)

Bounds that SER on Rayleigh fading. `rx` is the number of transmit antennas unless it is given.
"""
union_bound_rayleigh(code::Constellation, n0; rx = nothing, progress = false) =
    computed(Ref(0.0), C.pskh_union_bound_rayleigh, code, something(rx, antennas(code)), n0; progress,
             title = "union bound")
