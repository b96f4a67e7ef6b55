# A link, and the settings of its Monte-Carlo simulation.

const MULTIPATH_DEMAPPINGS = 3

"""
    Simulation(modulator, channel, detector = default_detector(modulator); keywords...)

A link, and the settings of its simulation. `run`, `sweep` and `required_ebn0` simulate it.

A frame is one burst of random symbols over one frame of the channel. It depends only on the seed and on its
number, so the counts are the same on any number of threads or machines. The channel's N0 and its place in the
frame play no part. Multipath brings in an equaliser, and offsets a synchroniser too.

- `seed` selects symbols, fading and noise. By default it is the channel's.
- `frame_length` is in symbols, and 100 by default. With a code, a frame is one block.
- `precision`: a run stops when half the SER's interval is this share of the SER, 0.1 by default. With a code,
  it is that of the BLER.
- `max_frames`: or it stops here, by default at 1e8 symbols, rounded up to whole passes through a sequence of
  matrices. A run that must end within a pass gives a warning.
- `frames` asks for exactly so many, in place of `precision` and `max_frames`.
- `waveform = true` runs modulator and demodulator even where the faster symbol-rate model holds.
- `peak_reducer` goes behind the modulator. The receiver knows its gain. Its default EVM follows the code, so
  measure the peaks with `PeakReducer(modulator; code_rate)`.
- `amplifier` goes behind both, and implies `waveform`.
- `estimator`: its estimate from pilots takes the place of the true H, or of the true paths.
- `synchronizer`: with it the receiver is told nothing, and a missed burst counts as an error. The link decides
  its payload and its antennas.
- `code`: its words are interleaved and mapped by the modulator's labels. Eb counts information bits.
- `interleaver` is `:random` by default; `:nr` for that of TS 38.212; or `:none`.
- `demap_iterations` tells how often a block is demapped and decoded at most. By default it is once, and on
  multipath 3 times.
- `importance_sampling = true` draws bad channels more often. The rates stay unbiased.
- `threads`: by default there is one for each CPU that the process may use, or one for each job of an executor.
  A `custom` code runs on Julia's threads instead.
- `checkpoint` names a file that keeps the counts, and from which a broken run goes on.
"""
function Simulation(modulator::Modulator, channel::Channel; detector::Maybe{Detector} = nothing, seed = nothing,
                    frame_length = nothing, precision = nothing, max_frames = nothing, frames = nothing,
                    waveform::Bool = false, peak_reducer::Maybe{PeakReducer} = nothing,
                    amplifier::Maybe{Amplifier} = nothing, estimator::Maybe{Estimator} = nothing,
                    synchronizer::Maybe{Synchronizer} = nothing, code::Maybe{Code} = nothing,
                    interleaver = nothing, demap_iterations = nothing, importance_sampling::Bool = false,
                    threads = nothing, checkpoint::Maybe{AbstractString} = nothing)
    @nospecialize
    frames === nothing || precision === max_frames === nothing ||
        throw(ArgumentError("frames fixes the length of a run; leave out precision and max_frames"))
    code !== nothing || (interleaver === nothing && demap_iterations in (nothing, 1)) ||
        throw(ArgumentError("interleaver and demap_iterations need a code"))
    chosen = detector === nothing ? default_detector(modulator) : detector
    link = create(Simulation, C.pskh_simulation_create, modulator, channel, chosen)
    detector === nothing && close(chosen)

    set!(link, C.pskh_simulation_set_seed, seed)
    if code !== nothing
        rounds = something(demap_iterations, has_multipath(channel) ? MULTIPATH_DEMAPPINGS : 1)
        order = choice(:interleaver, something(interleaver, :random))
        call(C.pskh_simulation_set_code, link, code, order, rounds)
    end
    frame_length === nothing ||
        call(C.pskh_simulation_set_frame_length, link, whole("frame_length", frame_length))
    set!(link, C.pskh_simulation_set_precision, frames === nothing ? precision : 0)
    most = frames === nothing ? optional("max_frames", max_frames, UInt64) : optional("frames", frames, UInt64)
    most == 0 || call(C.pskh_simulation_set_max_frames, link, most)
    switch_on!(link, C.pskh_simulation_set_waveform, waveform)
    set!(link, C.pskh_simulation_set_peak_reducer, peak_reducer)
    set!(link, C.pskh_simulation_set_amplifier, amplifier)
    set!(link, C.pskh_simulation_set_estimator, estimator)
    set!(link, C.pskh_simulation_set_synchronizer, synchronizer)
    switch_on!(link, C.pskh_simulation_set_importance_sampling, importance_sampling)
    set!(link, C.pskh_simulation_set_threads, threads)
    checkpoint === nothing || call(C.pskh_simulation_set_checkpoint, link, abspath(checkpoint))
    return link
end

Simulation(modulator::Modulator, channel::Channel, detector::Detector; keywords...) =
    Simulation(modulator, channel; with_keyword(keywords, :detector, detector)...)

"The same as `Simulation`."
simulation(modulator::Modulator, channel::Channel; keywords...) = Simulation(modulator, channel; keywords...)
simulation(modulator::Modulator, channel::Channel, detector::Detector; keywords...) =
    Simulation(modulator, channel, detector; keywords...)

description_lines(link::Simulation) =
    split(ask_text(C.pskh_simulation_description, link), '\n'; keepempty = false)

"""
    description(simulation)

A `Dict` with the version, the kernel set, the seed, the fingerprint and the settings that decide the counts.
"""
function description(link::Simulation)
    entries = Dict{String, String}()
    for line in description_lines(link)
        key, value = match(r"(\S*) ?(.*)", line).captures
        entries[key] = value
    end
    return entries
end

function described(raw::C.pskh_error_rates, link::Simulation)
    entries = description(link)
    if raw.ebn0_db > parse(Float64, get(entries, "waveform_above_db", "Inf")) && raw.outdated == 0
        entries["signal"] = "waveform"
    end
    return ErrorRates(raw, entries, [])
end

"The threads that the user has asked for, or 0."
chosen_threads(link::Simulation) =
    Int(something(set_with(link.recipe, :pskh_simulation_set_threads, :threads), 0))

"Passes on what the library has to say of a checkpoint's counts, or else of any run."
function warn_of(link::Simulation, rates = C_NULL)
    words = unsafe_string(ask(C.pskh_simulation_warning, link, rates))
    isempty(words) || @warn words
    return nothing
end

"""
    resume(simulation, ebn0_db)

The `ErrorRates` that the checkpoint holds for an Eb/N0, or else those of no frames. If the link's results
have changed since, the counts are `outdated`, and come with a warning.
"""
function resume(link::Simulation, ebn0_db::Real)
    kept = output(C.pskh_error_rates, C.pskh_simulation_resume, link, ebn0_db)
    warn_of(link, Ref(kept))
    return described(kept, link)
end

"""
    next_frames(simulation, rates)

Applies the stopping rule to the counts so far. Gives the most frames to add before asking again, which is 0 at
the end, and the share of the run that is done.
"""
function next_frames(link::Simulation, rates::ErrorRates)
    count = Ref{UInt64}()
    fraction = output(Cdouble, C.pskh_simulation_next_frames, link, Ref(c_struct(rates)), count)
    return Int(count[]), fraction
end

"""
    save(simulation, rates)

Writes the counts so far to the checkpoint, if there is one.
"""
save(link::Simulation, rates::ErrorRates) = call(C.pskh_simulation_save, link, Ref(c_struct(rates)))
