# Sends a modulator's waveform through the meters.

"""
    Measurement(meter, spectrum)

The two instruments, after a waveform has gone through them.
"""
struct Measurement <: Record
    meter::Meter
    spectrum::Spectrum
end

const BLOCK_VALUES = 2^18
const POINTS_PER_SYMBOL = 32 # between them, the peaks are less than 0.01 dB higher
const TELLING_SAMPLES = 8    # for each symbol; with 3, the peaks between them are 0.3 dB higher
const INTERPOLATED_BAND = 0.84 # of the sample rate, which is what a meter can interpolate

"The output function of SplitMix64. Julia's own generators give other numbers from release to release."
function mixed(state::UInt64)
    state = xor(state, state >> 30) * 0xbf58476d1ce4e5b9
    state = xor(state, state >> 27) * 0x94d049bb133111eb
    return xor(state, state >> 31)
end

function random_symbols!(state::Base.RefValue{UInt64}, bits::Int, count::Int)
    return UInt32[mixed(state[] += 0x9e3779b97f4a7c15) >> (64 - bits) for _ in 1:count]
end

"Gives `take` the samples of so many symbols in blocks, from where the ramp has passed, and the share done."
function endless_waveform(take, source::Modulator, reducer::Maybe{PeakReducer}, symbols::Int, seed::UInt64)
    state, bits, period = Ref(mixed(seed)), constellation_facts(source).bits, samples_per_symbol(source)
    block, ramp = max(BLOCK_VALUES ÷ (antennas(source) * period), 1), 2 * span(source) + 2
    position, wanted = -ramp * period, symbols * period # of the next sample, from the ramp's end
    while position < wanted
        sent = process!(source, random_symbols!(state, bits, min(block, cld(wanted - position, period))))
        reducer === nothing || (sent = process!(reducer, sent))
        kept = (max(-position, 0) + 1):min(wanted - position, columns(sent))
        take(sent[:, kept], max(position, 0) / max(wanted, 1))
        position += columns(sent)
    end
    return nothing
end

function check_made_for(stage::Union{PeakReducer, Amplifier}, modulator::Modulator)
    own = argument(stage.recipe.constructor, :modulator)
    waveform_of(recipe) = (recipe.facts.description, argument(recipe.constructor, :constellation))
    is_foreign = own isa Recipe ? waveform_of(own) != waveform_of(modulator.recipe) :
                 stage isa Amplifier && variant(stage.recipe) == "from_samples"
    is_foreign || return nothing
    message = "the $(stage isa Amplifier ? "amplifier" : "peak reducer") was made for another modulator or for " *
              "samples; make it for this one ($(description(modulator)))"
    throw(Error(C.PSKH_ERROR_UNSUPPORTED, message))
end

"Whether its samples are too few to show the peaks, and yet enough to interpolate them."
function misses_peaks(modulator::Modulator)
    period = samples_per_symbol(modulator)
    return period < TELLING_SAMPLES && nominal_bandwidth(modulator) <= INTERPOLATED_BAND * period
end

"""
    measure(modulator; symbols = 100_000, peak_reducer = nothing, amplifier = nothing,
            between_samples = nothing, seed = 1, progress = false)

A `Measurement` of so many random symbols of an endless waveform, without ramps, in memory that does not grow.

`between_samples` lets the meter interpolate to 32 points per symbol. By default it does so behind a peak
reducer, and for a modulator alone that has fewer than 8 samples per symbol. A seed selects other symbols than
it does in Python.
"""
function measure(modulator::Modulator; symbols = DEFAULT.symbols, peak_reducer::Maybe{PeakReducer} = nothing,
                 amplifier::Maybe{Amplifier} = nothing, between_samples::Maybe{Bool} = nothing, seed = DEFAULT.seed,
                 progress = false)
    count, period = whole("symbols", symbols, UInt64), samples_per_symbol(modulator)
    count <= 10^15 || refuse("symbols", symbols, "at most 1e15")
    peak_reducer === nothing || check_made_for(peak_reducer, modulator)
    amplifier === nothing || check_made_for(amplifier, modulator)
    usually = peak_reducer !== nothing || (amplifier === nothing && misses_peaks(modulator))
    oversampling = something(between_samples, usually) ? cld(POINTS_PER_SYMBOL, period) : 1
    meter, spectrum = Meter(antennas(modulator); oversampling), Spectrum(antennas(modulator), period)
    reducer = peak_reducer === nothing ? nothing : reset!(copy(peak_reducer))
    source = reset!(copy(modulator))
    listening(progress, "measure") do hear
        endless_waveform(source, reducer, Int(count), whole("seed", seed, UInt64)) do block, done
            report(hear, done)
            sent = amplifier === nothing ? block : process(amplifier, block)
            process!(meter, sent)
            process!(spectrum, sent)
        end
    end
    return Measurement(meter, spectrum)
end
