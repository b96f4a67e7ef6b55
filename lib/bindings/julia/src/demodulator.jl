# From a waveform, or straight from symbols, to observations.

"""
    Demodulator(modulator; rx = nothing)

The receive front end: the matched filter, or for sinc² and own pulses the whitened matched filter. Without
`rx`, the number of receive antennas is that of each burst's samples.
"""
function Demodulator(modulator::Modulator; rx = nothing)
    front = create(Demodulator, C.pskh_demodulator_create, modulator, something(rx, antennas(modulator)))
    rx === nothing && (front.recipe = changed(front.recipe; options = [:any_rx]))
    return front
end

room(front::Demodulator, count) =
    (Matrix{ComplexF32}(undef, rx(front) * modulator_facts(front).vectors, count),)

"Takes samples. Between bursts, the demodulator takes on their number of antennas if it was given none."
function fitted!(front::Demodulator, samples)
    :any_rx in front.recipe.options && front.place === nothing || return signal("samples", samples, rx(front))
    input = signal("samples", samples)
    size(input, 1) == rx(front) && return input
    other = releasing(sender -> Demodulator(sender; rx = size(input, 1)), rebuild(modulator_recipe(front.recipe)))
    front.pointer, other.pointer = other.pointer, open_pointer(front)
    front.recipe = changed(other.recipe; options = [:any_rx])
    release(other)
    return input
end

"""
    demodulate(demodulator, samples)
    demodulate(modulator, samples)

The observations of one whole burst of rx × samples, which starts at the modulator's first sample. Each
observation is one column. The second form makes a demodulator for this call.
"""
demodulate(front::Demodulator, samples) =
    with_fresh(spare -> advance!(spare, fitted!(spare, samples); flush = true), front)::Matrix{ComplexF32}

function demodulate(modulator::Modulator, samples::AbstractVecOrMat)
    input = signal("samples", samples)
    front = temporary(Demodulator, C.pskh_demodulator_create, modulator, size(input, 1))
    return releasing(front -> advance!(front, input; flush = true), front)::Matrix{ComplexF32}
end

process!(front::Demodulator, samples) =
    holding(() -> advance!(front, fitted!(front, samples)), front)::Matrix{ComplexF32}

"""
    SymbolModel(modulator)

Gives what a modulator and its demodulator would give together, with no waveform in between.
"""
SymbolModel(modulator::Modulator) = create(SymbolModel, C.pskh_symbol_model_create, modulator)

function room(model::SymbolModel, count)
    facts = modulator_facts(model)
    return (Matrix{ComplexF32}(undef, facts.antennas * facts.vectors, count),)
end

"""
    observe(symbol_model, symbols)

The noiseless observations of one whole burst.
"""
observe(model::SymbolModel, symbols) = whole_burst(model, symbols_for(model, symbols))::Matrix{ComplexF32}
