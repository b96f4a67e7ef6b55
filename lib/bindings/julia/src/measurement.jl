# Sends a link's waveform through the meters.

"""
    Measurement(meter, spectrum)

The two instruments, after a waveform has gone through them.
"""
struct Measurement <: Record
    meter::Meter
    spectrum::Spectrum
end

"""
    measure(modulator; symbols = 100_000, peak_reducer = nothing, load_modulator = nothing, amplifier = nothing,
            between_samples = nothing, seed = 1, progress = false)

A `Measurement` of so many random symbols of an endless waveform, without ramps, in memory that does not grow.
A `Link` may take the place of the modulator and its three stages.

`between_samples` lets the meter interpolate to 32 points per symbol. By default it does so behind a peak
reducer, and for a modulator alone that has fewer than 8 samples per symbol.
"""
function measure(source::Source; symbols = DEFAULT.symbols, peak_reducer = nothing, load_modulator = nothing, amplifier = nothing,
                 between_samples::Maybe{Bool} = nothing, seed = DEFAULT.seed, progress = false)
    search = between_samples === nothing ? C.PSKH_PEAK_SEARCH_DEFAULT :
             between_samples ? C.PSKH_PEAK_SEARCH_BETWEEN_SAMPLES : C.PSKH_PEAK_SEARCH_AT_SAMPLES
    return with_link(source; peak_reducer, load_modulator, amplifier) do link
        meter, spectrum = Meter(antennas(link)), Spectrum(antennas(link), samples_per_symbol(link))
        arguments = (link, optional("symbols", symbols, UInt64), seed, search, meter, spectrum)
        cancellable((callback...) -> ask(C.pskh_link_measure, arguments..., callback...), progress, "measure")
        foreach(advances, (meter, spectrum))
        Measurement(meter, spectrum)
    end
end
