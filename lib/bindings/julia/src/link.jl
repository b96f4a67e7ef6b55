"A modulator with root-raised-cosine pulses."
rrc(code::Constellation; rolloff = 0.25, samples_per_symbol = 8) =
    Modulator(out -> C.pskh_modulator_create_rrc(out, code, rolloff, samples_per_symbol))

"A modulator with sinc² pulses."
sinc2(code::Constellation; samples_per_symbol = 8) =
    Modulator(out -> C.pskh_modulator_create_sinc2(out, code, samples_per_symbol))

"A modulator that also sends the midpoint between two symbols."
t2(code::Constellation; rolloff = 0.25, samples_per_symbol = 8) =
    Modulator(out -> C.pskh_modulator_create_t2(out, code, rolloff, samples_per_symbol))

"A modulator with spherical interpolation."
si(code::Constellation; rolloff = 0.25, interpolation = 4, samples_per_symbol = 8) =
    Modulator(out -> C.pskh_modulator_create_si(out, code, rolloff, interpolation, samples_per_symbol))

"""
    from_pulse(code, taps; samples_per_symbol)

A modulator with your own pulse, which has `samples_per_symbol` real taps in one symbol period. The taps are copied,
and their scale does not matter. A pulse that cannot be whitened throws a `PSKH.Error` with the reason.
"""
function from_pulse(code::Constellation, taps::AbstractArray{<:Number}; samples_per_symbol)
    count(!isone, size(taps)) <= 1 ||
        throw(DimensionMismatch("the taps have size $(size(taps)); they must be a vector, one row or one column"))
    # An inverse FFT leaves imaginary parts, too small for the library's floats to hold beside the peak.
    rounding = eps(Float32) * maximum(abs ∘ real, Iterators.filter(isfinite, taps); init = 0.0)
    all(tap -> abs(imag(tap)) <= rounding, taps) || throw(ArgumentError("the taps of a pulse must be real"))
    values = Vector{Float64}(real(vec(collect(taps))))
    return Modulator() do out
        C.pskh_modulator_create_from_pulse(out, code, values, length(values), samples_per_symbol)
    end
end

"""
    PeakReducer(modulator; evm_db = nothing, arrangement = :sum_power)

The stage that takes a modulator's waveform almost onto the sphere. `evm_db` is the error that the receive front end
may see, from -60 to -6; the default suits an uncoded link. `:per_antenna` lowers each antenna's own peaks.
"""
function PeakReducer(modulator::Modulator; evm_db = nothing, arrangement = :sum_power)
    codes = (sum_power = C.PSKH_ARRANGEMENT_SUM_POWER, per_antenna = C.PSKH_ARRANGEMENT_PER_ANTENNA)
    haskey(codes, Symbol(arrangement)) ||
        throw(ArgumentError("arrangement is $(repr(arrangement)); it must be :sum_power or :per_antenna"))
    evm_db == 0 && throw(ArgumentError("evm_db is 0; it must be -60 to -6, or left out for the default"))
    code, allowed = codes[Symbol(arrangement)], something(evm_db, 0)
    return PeakReducer(out -> C.pskh_peak_reducer_create(out, modulator, code, allowed))
end

"The real gain that the front end sees. A receiver's channel is `H * gain(reducer)`."
gain(reducer::PeakReducer) = C.pskh_peak_reducer_gain(reducer)

"The EVM that a reducer has, which is at most the one allowed."
evm_db(reducer::PeakReducer) = C.pskh_peak_reducer_evm_db(reducer)

"A channel that only adds noise."
awgn(antennas; seed = 1) = Channel(out -> C.pskh_channel_create_awgn(out, antennas, seed))

"Rayleigh block fading."
rayleigh(tx, rx = tx; seed = 1) = Channel(out -> C.pskh_channel_create_rayleigh(out, tx, rx, seed))

"The detector that suits the modulator best."
default_detector(modulator::Modulator) = Detector(out -> C.pskh_detector_create_default(out, modulator))

"The delayed decision-feedback sequence estimator."
ddfse(modulator::Modulator; memory = 1) =
    Detector(out -> C.pskh_detector_create_ddfse(out, modulator, memory))

"The iterative Viterbi detector."
iterative(modulator::Modulator; memory = 3, neighbors = 4) =
    Detector(out -> C.pskh_detector_create_iterative(out, modulator, memory, neighbors))
