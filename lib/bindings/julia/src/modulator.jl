# From symbols to a waveform.

"""
Turns symbols into a waveform of unit mean energy per symbol. `rrc`, `sinc2`, `t2`, `si` and `from_pulse` make
one.

Their `span` is the pulse's length in symbol periods on each side of its peak. The default is long enough for
the 99.99 % bandwidth, or for all taps of your own pulse.
"""
Modulator

spanning(span, constructor, @nospecialize(arguments...)) =
    set!(create(Modulator, constructor, arguments...), C.pskh_modulator_set_span, span)

"""
    rrc(constellation; rolloff = 0.25, samples_per_symbol = 8, span = nothing)

A modulator that sends each symbol on a root-raised-cosine pulse, with a roll-off from 0 to 1.
"""
rrc(code::Constellation; rolloff = DEFAULT.rolloff, samples_per_symbol = DEFAULT.samples_per_symbol,
    span = nothing) =
    spanning(span, C.pskh_modulator_create_rrc, code, rolloff, samples_per_symbol)

"""
    sinc2(constellation; samples_per_symbol = 8, span = nothing)

A modulator that sends each symbol on a sinc² pulse: a PASPR of 1.76 dB, in twice the symbol rate.
"""
sinc2(code::Constellation; samples_per_symbol = DEFAULT.samples_per_symbol, span = nothing) =
    spanning(span, C.pskh_modulator_create_sinc2, code, samples_per_symbol)

"""
    t2(constellation; rolloff = 0.25, samples_per_symbol = 8, span = nothing)

A modulator that sends the symbols and the midpoints between them, on RRC pulses at twice the symbol rate.
"""
t2(code::Constellation; rolloff = DEFAULT.rolloff, samples_per_symbol = DEFAULT.samples_per_symbol,
   span = nothing) =
    spanning(span, C.pskh_modulator_create_t2, code, rolloff, samples_per_symbol)

"""
    si(constellation; rolloff = 0.25, interpolation = 4, samples_per_symbol = 8, span = nothing)

A modulator that sends `interpolation` points of the arc from each symbol to the next, in RRC's bandwidth.
"""
si(code::Constellation; rolloff = DEFAULT.rolloff, interpolation = DEFAULT.interpolation,
   samples_per_symbol = DEFAULT.samples_per_symbol, span = nothing) =
    spanning(span, C.pskh_modulator_create_si, code, rolloff, interpolation, samples_per_symbol)

"""
    from_pulse(constellation, taps; samples_per_symbol, span = nothing)

A modulator with your own pulse, which has `samples_per_symbol` real taps in one symbol period. The taps are
copied, and their scale does not matter. A pulse that cannot be whitened throws a `PSKH.Error` with the reason.
"""
function from_pulse(code::Constellation, taps::AbstractArray{<:Number}; samples_per_symbol, span = nothing)
    count(!isone, size(taps)) <= 1 || wrong_size("taps", taps, "(count,), (count, 1) or (1, count)")
    values = vec(complexes("taps", taps, ComplexF64))
    # An inverse FFT leaves imaginary parts, too small for the library's floats to hold beside the peak.
    rounding = eps(Float32) * maximum(abs, filter(isfinite, real(values)); init = 0.0)
    all(tap -> abs(imag(tap)) <= rounding, values) || throw(ArgumentError("the taps of a pulse must be real"))
    constructor = C.pskh_modulator_create_from_pulse
    return spanning(span, constructor, code, real(values), length(values), samples_per_symbol)
end

"""
    load_taps(path)

Reads the taps for `from_pulse` from a table of text: its one row or column that is no index or time axis.
"""
function load_taps(path::AbstractString)
    count = Ref{Csize_t}()
    call(C.pskh_taps_load, String(path), C_NULL, 0, count)
    taps = Vector{Float64}(undef, count[])
    call(C.pskh_taps_load, String(path), taps, length(taps), count)
    return resize!(taps, count[])
end

"""
    constellation(modulator)

The points that a modulator sends.
"""
constellation(modulator::Modulator) = rebuild(made_with(modulator.recipe, :constellation))::Constellation

"""
    description(modulator)
    description(detector)

The kind and the settings in use, such as "rrc rolloff=0.25 samples_per_symbol=8 span=16".
"""
description(handle::Union{Modulator, Detector}) = ask_text(c_function(handle, :description), handle)

"The oversampling of a modulator or a link."
samples_per_symbol(handle::Union{Modulator, Link}) = ask_count(c_function(handle, :samples_per_symbol), handle)

@getter span(Modulator)::Int "The length of a modulator's pulse, in symbol periods on each side of its peak."
@getter overhead(Modulator)::Int "With this modulator, a burst of N symbols has N + overhead observations."
@getter vectors_per_observation(Modulator)::Int "2 for T/2, whose two vectors lie one above the other; else 1."

"""
    nominal_bandwidth(modulator)

The two-sided width, in units of the symbol rate, outside which an endless pulse has no power. A pulse from
taps has some power at all frequencies. For it, this is the width that holds 99.99 % of the power of all taps.
"""
nominal_bandwidth(modulator::Modulator) = output(Cdouble, C.pskh_modulator_nominal_bandwidth, modulator)

"Takes the symbols for a modulator, or for a stage that was made for one."
symbols_for(stage::Handle, symbols) = as_symbols("symbols", symbols, constellation_facts(stage).points)

symbol_room(stage::Handle, count) = symbol_room(constellation_facts(stage).points, count)

room(modulator::Modulator, count) = (Matrix{ComplexF32}(undef, antennas(modulator), count),)

"""
    modulate(modulator, symbols)

The waveform of one whole burst with its ramps, as antennas × samples.
"""
modulate(modulator::Modulator, symbols::AbstractArray) =
    whole_burst(modulator, symbols_for(modulator, symbols))::Matrix{ComplexF32}

process!(stage::Union{Modulator, SymbolModel}, symbols) =
    advance!(stage, symbols_for(stage, symbols))::Matrix{ComplexF32}

"""
    slerp(start, stop, fraction)

Interpolates along the great circle between two complex unit vectors. Between opposite points, every
antenna's phase turns.
"""
function slerp(start, stop, fraction)
    from = shaped("start", complexes("start", start, ComplexF64), :antennas)
    to, point = shaped("stop", complexes("stop", stop, ComplexF64), length(from)), similar(from)
    call(C.pskh_slerp, from, to, length(from), fraction, point)
    return point
end
