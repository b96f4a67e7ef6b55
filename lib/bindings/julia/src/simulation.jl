# A link, a channel, and the settings of their Monte-Carlo simulation.

"""
    Simulation(link, channel; keywords...)
    Simulation(modulator, channel, detector = nothing; keywords...)

A link, a channel, and the settings of their simulation. `run`, `sweep` and `required_ebn0` simulate it. With a
modulator, it also takes the keywords of `Link`.

A frame is one burst of random symbols over one frame of the channel. It depends only on the seed and on its
number, so the counts are the same on any number of threads or machines. The channel's N0 and its place in the
frame play no part. Multipath brings in an equaliser, and offsets a synchroniser too. Where a function takes
`ebn0_db`, it takes the keyword `snr_db` in its place.

- `seed` selects symbols, fading and noise. By default it is the channel's.
- `precision`: a run stops when half the SER's interval is this share of the SER, 0.1 by default. With a code,
  it is that of the BLER.
- `max_frames`: or it stops here, by default at 1e8 symbols, rounded up to whole passes through a sequence of
  matrices. A run that must end within a pass gives a warning.
- `frames` asks for exactly so many, in place of `precision` and `max_frames`.
- `waveform = true` runs modulator and demodulator even where the faster symbol-rate model holds.
- `importance_sampling = true` draws bad channels more often. The rates stay unbiased.
- `threads`: by default there is one for each CPU that the process may use, or one for each job of an executor.
  A `custom` code runs on Julia's threads instead.
- `checkpoint` names a file that keeps the counts, and from which a broken run goes on.
"""
function Simulation(source::Source, channel::Channel; seed = nothing, precision = nothing, max_frames = nothing,
                    frames = nothing, waveform::Bool = false, importance_sampling::Bool = false,
                    threads = nothing, checkpoint = nothing, stages...)
    @nospecialize
    frames === nothing || precision === max_frames === nothing ||
        throw(ArgumentError("frames fixes the length of a run; leave out precision and max_frames"))
    given(name) = get(stages, name, nothing)
    given(:code) !== nothing || (given(:interleaver) === nothing && given(:demap_iterations) in (nothing, 1)) ||
        throw(ArgumentError("interleaver and demap_iterations need a code"))
    given(:code) !== nothing || given(:words) in (nothing, 1) || throw(ArgumentError("words needs a code"))
    sim = with_link(source; stages...) do link
        create(Simulation, C.pskh_simulation_create_from_link, link, channel)
    end
    set!(sim, C.pskh_simulation_set_seed, seed)
    set!(sim, C.pskh_simulation_set_precision, frames === nothing ? precision : 0)
    most = frames === nothing ? optional("max_frames", max_frames, UInt64) : optional("frames", frames, UInt64)
    call(C.pskh_simulation_set_max_frames, sim, most)
    switch_on!(sim, C.pskh_simulation_set_waveform, waveform)
    switch_on!(sim, C.pskh_simulation_set_importance_sampling, importance_sampling)
    return settle!(sim, threads, checkpoint)
end

function settle!(sim::Simulation, threads, checkpoint::Maybe{AbstractString})
    checkpoint === nothing || call(C.pskh_simulation_set_checkpoint, sim, abspath(checkpoint))
    return set!(sim, C.pskh_simulation_set_threads, threads)
end

Simulation(modulator::Modulator, channel::Channel, detector::Detector; keywords...) =
    Simulation(modulator, channel; with_keyword(keywords, :detector, detector)...)

"The same as `Simulation`."
simulation(parts::Handle...; keywords...) = Simulation(parts...; keywords...)

"""
    parse(PSKH.Simulation, text; channel = nothing, code = nothing, threads = nothing, checkpoint = nothing)

The simulation of a `text`, which gives the same counts as the one that wrote it. If the text names your own
sequence of matrices or your own paths, give a `channel` with them. If it names a custom `code`, give that.
"""
function Base.parse(::Type{Simulation}, text::AbstractString; channel = nothing, code = nothing,
                    threads = nothing, checkpoint = nothing)
    parts = (String(text), sizeof(String(text)), something(channel, C_NULL), something(code, C_NULL))
    return settle!(create(Simulation, C.pskh_simulation_parse, parts...), threads, checkpoint)
end

"A simulation's `Link`, with all that was settled for the channel, such as the length of a frame."
link(sim::Simulation) = create(Link, C.pskh_simulation_link, sim)

"Converts an SNR to Eb/N0 for a simulation."
ebn0_db(sim::Simulation, snr_db) = ask(C.pskh_simulation_ebn0_db, sim, snr_db)::Float64

"Converts Eb/N0 to a simulation's SNR: a symbol's mean energy at one receive antenna over N0."
snr_db(sim::Simulation, ebn0_db) = ask(C.pskh_simulation_snr_db, sim, ebn0_db)::Float64

"The Eb/N0, or several, of a call that has one of the two keywords."
function levels(sim::Simulation, ebn0, snr)
    (ebn0 === nothing) != (snr === nothing) || throw(ArgumentError("give either ebn0_db or snr_db"))
    return snr === nothing ? ebn0 : ebn0_db.(sim, snr)
end

description_lines(sim::Simulation) =
    split(ask_text(C.pskh_simulation_description, sim), '\n'; keepempty = false)

"""
    description(simulation)

A `Dict` with the version, the kernel set, the seed, the fingerprint and the settings that decide the counts.
"""
description(sim::Simulation) =
    Dict{String, String}(Pair(match(r"(\S*) ?(.*)", line).captures...) for line in description_lines(sim))

function described(raw::C.pskh_error_rates, sim::Simulation)
    entries = description(sim)
    if raw.ebn0_db > parse(Float64, get(entries, "waveform_above_db", "Inf")) && raw.outdated == 0
        entries["signal"] = "waveform"
    end
    return ErrorRates(raw, entries, [])
end

"The threads that the user has asked for, or 0."
chosen_threads(sim::Simulation) =
    Int(something(set_with(sim.recipe, :pskh_simulation_set_threads, :threads), 0))

"Passes on what the library has to say of a checkpoint's counts, or else of any run."
function warn_of(sim::Simulation, rates = C_NULL)
    words = unsafe_string(ask(C.pskh_simulation_warning, sim, rates))
    isempty(words) || @warn words
    return nothing
end

"""
    resume(simulation, ebn0_db)

The `ErrorRates` that the checkpoint holds for an Eb/N0, or else those of no frames. If the link's results
have changed since, the counts are `outdated`, and come with a warning.
"""
function resume(sim::Simulation, at = nothing; ebn0_db = at, snr_db = nothing)
    kept = output(C.pskh_error_rates, C.pskh_simulation_resume, sim, levels(sim, ebn0_db, snr_db))
    warn_of(sim, Ref(kept))
    return described(kept, sim)
end

"""
    next_frames(simulation, rates)

Applies the stopping rule to the counts so far. Gives the most frames to add before asking again, which is 0 at
the end, and the share of the run that is done.
"""
function next_frames(sim::Simulation, rates::ErrorRates)
    count = Ref{UInt64}()
    fraction = output(Cdouble, C.pskh_simulation_next_frames, sim, Ref(c_struct(rates)), count)
    return Int(count[]), fraction
end

"""
    save(simulation, rates)

Writes the counts so far to the checkpoint, if there is one.
"""
save(sim::Simulation, rates::ErrorRates) = call(C.pskh_simulation_save, sim, Ref(c_struct(rates)))
