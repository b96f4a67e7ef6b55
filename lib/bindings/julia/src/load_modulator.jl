# The switches that give each antenna one of a finite set of values.

"""
    LoadModulator(modulator; bits = nothing, values = nothing, keywords...)

Gives each antenna one of a finite set of values at each sample. `process!` keeps the input's size and timing. The
modulator's sample rate is the switching rate.

- `bits`, 1 to 16, asks for a grid with 2^bits levels from -1 to 1 on each real axis.
- `values` are your own 2 to 4096 complex values, in place of a grid.
- `scale`: it sends the set times this. By default it is the one with the least error.
- `noise_shaping = true` keeps the error out of the band and its two neighbours, and the sum power close to the
  input's peak. Otherwise each value is the nearest.
- `peak_reducer` stands between the modulator and this stage.
- For a waveform of your own, pass 128 or more typical symbols in place of the modulator, with their
  `samples_per_symbol` and their two-sided `bandwidth` in units of the symbol rate.
"""
function LoadModulator(modulator::Union{Modulator, AbstractArray}; bits = nothing, values = nothing, scale = nothing,
                       noise_shaping = true, peak_reducer = nothing, samples_per_symbol = nothing, bandwidth = nothing)
    own = signal("values", something(values, ComplexF32[]), 1)
    switches = (something(bits, 0), own, length(own), optional_real("scale", scale, "above 0"), noise_shaping::Bool)
    band = (samples_per_symbol, bandwidth)
    count(isnothing, band) == (modulator isa Modulator ? 2 : 0) ||
        throw(ArgumentError("give a modulator alone, or samples with samples_per_symbol and bandwidth"))
    modulator isa Modulator && return create(LoadModulator, C.pskh_load_modulator_create, modulator,
                                             something(peak_reducer, C_NULL), switches...)
    input = own_samples(modulator, peak_reducer)
    return create(LoadModulator, C.pskh_load_modulator_create_from_samples, input, columns(input), size(input, 1),
                  band..., switches...)
end

@getter scale(LoadModulator)::Float64 "The factor between a load modulator's set and its output."
@getter evm_db(LoadModulator)::Float64 "The error of a load modulator that a receiver sees, over its signal."

process!(stage::LoadModulator, samples) = sample_by_sample(stage, samples)
