# The stage between modulator and amplifier that lowers a waveform's peaks.

allowed_evm(evm_db) = optional_real("evm_db", evm_db, "-60 to -6")

"Takes the caller's waveform, for a stage that would otherwise stand behind a modulator."
function own_samples(samples, reducer)
    reducer === nothing || throw(ArgumentError("peak_reducer needs a modulator; pass the reduced samples instead"))
    return signal("samples", samples)
end

"""
    PeakReducer(modulator; evm_db = nothing, arrangement = :sum_power, code_rate = nothing)

Takes a modulator's waveform almost onto the sphere, within its own band. The output has the input's size and
timing, and unit mean energy per symbol.

`evm_db` is the error that the receive front end may see, over its signal: -60 to -6. The default is the one at
which a link with this `code_rate` needs the least peak power. Without either, the reducer suits an uncoded
link, and the copy that a `Simulation` or a `Sender` makes of it suits their code. The `arrangement` is
`:sum_power` for one amplifier, or `:per_antenna` for one on each antenna.
"""
function PeakReducer(modulator::Modulator; evm_db = nothing, arrangement = DEFAULT.arrangement, code_rate = nothing)
    parts = (modulator, choice(:arrangement, arrangement))
    code_rate === nothing && return create(PeakReducer, C.pskh_peak_reducer_create, parts..., allowed_evm(evm_db))
    evm_db === nothing || throw(ArgumentError("code_rate only chooses the EVM; give it or evm_db"))
    return create(PeakReducer, C.pskh_peak_reducer_create_for_code_rate, parts..., code_rate)
end

"""
    from_samples(samples, samples_per_symbol, bandwidth; evm_db = nothing, arrangement = :sum_power)

A peak reducer for your own waveform, at any scale, from 1024 or more typical symbols. `bandwidth` is its
two-sided width in units of the symbol rate. No front end is known, so all of the change counts towards the
EVM, which is -35 dB by default.
"""
function from_samples(samples, samples_per_symbol, bandwidth; evm_db = nothing, arrangement = DEFAULT.arrangement)
    input = signal("samples", samples)
    return create(PeakReducer, C.pskh_peak_reducer_create_from_samples, input, columns(input), size(input, 1),
                  samples_per_symbol, bandwidth, choice(:arrangement, arrangement), allowed_evm(evm_db))
end

@getter gain(PeakReducer)::Float64 "The real gain that the front end sees: its channel is `H * gain(reducer)`."
@getter evm_db(PeakReducer)::Float64 "Its EVM: a little below the one allowed, or further if more would not help."

room(reducer::PeakReducer, count) = (Matrix{ComplexF32}(undef, antennas(reducer), count),)

"""
    reduce(reducer::PeakReducer, samples)

The waveform of one whole burst, antennas × samples, with its peaks reduced.
"""
Base.reduce(reducer::PeakReducer, samples::AbstractArray) =
    whole_burst(reducer, signal("samples", samples, antennas(reducer)))::Matrix{ComplexF32}

process!(reducer::PeakReducer, samples) =
    advance!(reducer, signal("samples", samples, antennas(reducer)))::Matrix{ComplexF32}
