# Finds bursts in a stream of samples, and removes their offsets.

"""
    Burst(samples, paths, start, carrier, clock_ppm)

A burst that was found. Its `samples` and `paths` are what an equaliser takes.

`start` is the time in samples, from 0, at which the strongest path brought the modulator's first sample, and
the paths' delays count from that path. `carrier` and `clock_ppm` are as in `with_offsets`.
"""
struct Burst <: Record
    samples::Matrix{ComplexF32}
    paths::Paths
    start::Float64
    carrier::Float64
    clock_ppm::Float64
end

"""
    Synchronizer(modulator, symbols; rx = nothing, preamble = nothing, pilot_spacing = 32, max_delay = 4,
                 max_carrier = 0.05, max_clock_ppm = 100, false_alarm_rate = 1e-8)

Puts a preamble and pilots around a payload of so many `symbols`, and finds such bursts again.

- `rx` counts the receive antennas; by default there are as many as transmit.
- `preamble` counts its symbols; by default the largest of 96, 24 for each antenna and 8 times `max_delay`.
- Every `pilot_spacing` symbols behind the preamble, one is a pilot.
- `max_delay` is the longest time between two paths, in symbol periods.
- `max_carrier` is the largest carrier offset times the symbol period.
- `max_clock_ppm` is the largest clock error.
- `false_alarm_rate` is the most bursts that noise gives, for each symbol period.
"""
function Synchronizer(modulator::Modulator, symbols; rx = nothing, preamble = nothing,
                      pilot_spacing = DEFAULT.pilot_spacing, max_delay = DEFAULT.max_delay,
                      max_carrier = DEFAULT.max_carrier, max_clock_ppm = DEFAULT.max_clock_ppm,
                      false_alarm_rate = DEFAULT.false_alarm_rate)
    lengths = (symbols, optional("preamble", preamble), optional("pilot_spacing", pilot_spacing))
    finder = create(Synchronizer, C.pskh_synchronizer_create, modulator, something(rx, antennas(modulator)),
                    lengths..., max_delay)
    call(C.pskh_synchronizer_set_range, finder, max_carrier, max_clock_ppm)
    call(C.pskh_synchronizer_set_false_alarm_rate, finder, real_number("false_alarm_rate", false_alarm_rate))
    return finder
end

@getter burst_length(Synchronizer)::Int "The symbols of a synchroniser's whole burst: preamble, pilots and payload."

layout(finder::Synchronizer) =
    filled(symbol_room(finder, burst_length(finder)), C.pskh_synchronizer_layout, finder)

"The indices, from 1, that pick the payload's decisions or LLRs from those of a synchroniser's burst."
payload(finder::Synchronizer) = findall(==(C.PSKH_PAYLOAD), reshape(layout(finder), :, burst_length(finder))[1, :])

"""
    frame(synchronizer, payload)

The symbols of the burst that carries these.
"""
function frame(finder::Synchronizer, payload)
    burst, places = layout(finder), PSKH.payload(finder)
    selectdim(burst, ndims(burst), places) .=
        as_symbols("payload", payload, constellation_facts(finder).points, length(places))
    return burst
end

"""
    find(synchronizer, samples)

The `Burst`s of one whole recording, apart from the synchroniser's own stream.
"""
find(finder::Synchronizer, samples) =
    with_fresh(spare -> append!(process!(spare, samples), flush!(spare)), finder)::Vector{Burst}

process!(finder::Synchronizer, samples) = search!(Burst[], finder, C.pskh_burst(), samples)
flush!(finder::Synchronizer) = drain!(Burst[], finder, C.pskh_burst())

"Copies what C has found, if anything."
function finding(finder::Synchronizer, found::C.pskh_burst)
    found.count == 0 && return nothing
    samples = copied(found.samples, ComplexF32, made_for_rx(finder), found.count)
    return Burst(samples, found_paths(finder, found), found.start, found.carrier, found.clock_ppm)
end

# The rest serves the receiver too. C gives either of them one burst of a stream at a time, in `found`.

function found_paths(finder::Handle, found)
    tx, rx = modulator_facts(finder).antennas, made_for_rx(finder)
    entries = copied(found.matrices, ComplexF32, tx, rx, found.paths)
    return Paths(transposed(entries), copied(found.delays, Float64, found.paths), found.n0)
end

"Adds what `step()` finds until it finds nothing, and gives the worst status of that C call."
function gather!(step, findings::Vector, finder::Handle, found)
    worst = C.PSKH_OK
    while (status = step()) in (C.PSKH_OK, C.PSKH_ERROR_NOT_FINITE)
        worst, item = max(worst, status), finding(finder, found)
        item === nothing && return worst
        push!(findings, item)
    end
    return status
end

function search!(findings::Vector, finder::Handle, found, samples)
    input, process = signal("samples", samples, made_for_rx(finder)), c_function(finder, :process)
    function search(piece)
        from, consumed = Ref(first(piece)), Ref{Csize_t}(0)
        return gather!(findings, finder, found) do
            from[] += consumed[]
            ask(process, finder, column(input, from[]), last(piece) - from[] + 1, consumed, Ref(found))
        end
    end
    GC.@preserve input holding(() -> in_pieces(search, columns(input)), finder)
    return findings
end

function drain!(findings::Vector, finder::Handle, found)
    step() = ask(c_function(finder, :flush), finder, Ref(found))
    holding(() -> check(gather!(step, findings, finder, found)), finder)
    return findings
end
