# A transmitter and its receiver, for use within a simulator of your own.

"""
    Link(modulator; keywords...)

Every setting of a transmitter and its receiver. `transmit` and `receive`, or `map` and `demap`, work on one frame
at a time. Through a channel of your own, it has the error rate of its `Simulation`. Links with one text are `==`.

- `detector` is by default the one that suits the modulator best.
- `code`: a frame is then one block. Its word is interleaved, and mapped by the modulator's labels.
- `words` counts the code words of a block, by default one. Those that are decoded are cancelled for the others.
- `interleaver` is `:random` by default; `:ranked` for QAM, which gives a word's first bits the most reliable places
  and each word its own antennas; `:nr` for that of TS 38.212; or `:none`.
- `demap_iterations` tells how often a block is demapped and decoded at most. By default it is once, and on
  multipath 3 times.
- `max_log = true` lets the demapper give max-log LLRs in place of exact ones.
- `peak_reducer` goes behind the modulator. Its default EVM follows the code.
- `load_modulator` comes next, and is tuned for what reaches it.
- `amplifier` comes last. The receiver allows for the gains and the distortion of all three.
- `supply` is what the transmitter draws, for `supply_db`. It changes no sample.
- `estimator`: its pilots go ahead of each frame, and their estimate takes the place of the channel.
- `synchronizer`: with it the receiver is told nothing. The link decides its payload and its antennas.
- `frame_length` is in symbols, without a code. By default a frame is as long as what you pass, but a simulation
  and a receiver that finds paths take 100.
"""
function Link(modulator::Modulator; detector = nothing, code = nothing, words = nothing, interleaver = nothing,
              demap_iterations = nothing, max_log = nothing, frame_length = nothing, estimator = nothing,
              synchronizer = nothing, peak_reducer = nothing, load_modulator = nothing, amplifier = nothing,
              supply = nothing)
    @nospecialize
    link = create(Link, C.pskh_link_create, modulator)
    interleaver === nothing || (interleaver = choice(:interleaver, interleaver))
    optional("demap_iterations", demap_iterations)
    optional("frame_length", frame_length)
    # In this order no stage is fitted twice.
    for (name, stage) in pairs((; detector, code, words, interleaver, demap_iterations, max_log, frame_length,
                                estimator, synchronizer, peak_reducer, load_modulator, amplifier, supply))
        set!(link, c_function(link, Symbol(:set_, name)), stage)
    end
    return link
end

const Source = Union{Link, Modulator}

"Gives `work` a copy of a link, or the link of a modulator and stages."
function with_link(@nospecialize(work), source::Source; stages...)
    source isa Link && for (name, stage) in stages
        stage === nothing || throw(ArgumentError("$name does not go with a link; give it to Link"))
    end
    return source isa Link ? with_copy(work, source) : releasing(work, Link(source; stages...))
end

"Every setting of a link or a simulation, exactly, for `parse`."
function text(handle::Union{Link, Simulation})
    return holding(handle) do
        bytes = Vector{UInt8}(undef, output(Csize_t, c_function(handle, :text), handle, C_NULL, 0) + 1)
        String(resize!(bytes, output(Csize_t, c_function(handle, :text), handle, bytes, length(bytes))))
    end::String
end

"""
    parse(PSKH.Link, text; code = nothing)

The link of a link's or a simulation's `text`. If that names a custom `code`, give it too.
"""
Base.parse(::Type{Link}, text::AbstractString; code = nothing) =
    create(Link, C.pskh_link_parse, String(text), sizeof(String(text)), something(code, C_NULL))

@getter bits_per_symbol(Link)::Int "The bits of a symbol's label on a link."
@getter frame_length(Link)::Int "The symbols of a link's frame, without pilots and preamble; 0 if that is open."
@getter bits(Link)::Int "The bits that a link's frame carries, with a code its information bits; 0 if that is open."
@getter code_bits(Link)::Int "The bits of a link's code words; 0 without a code."
@getter bit_energy(Link)::Float64 "Eb at a link's transmitter. Times the channel's power gain, it is that of Eb/N0."

"The samples of a link's frame of so many bits, or 0 if they make none."
output_size(link::Link, count) = ask_count(C.pskh_link_output_size, link, count)

"Calls C on a copy, so that threads work side by side. It is kept, since its first frame takes longest."
function on_spare(@nospecialize(c_call), link::Link, @nospecialize(arguments...))
    spare = holding(() -> isempty(link.spares) || !isopen(link) ? copy(link) : pop!(link.spares), link)
    check(shielded(() -> ask(c_call, spare, arguments...)))
    holding(() -> spare.recipe === link.recipe && push!(link.spares, spare), link)
    return nothing
end

function sent_frame(@nospecialize(c_call), link::Link, values, count_for)
    input = shaped("bits", as_bits("bits", values), bits(link) > 0 ? bits(link) : :bits)
    frame = Matrix{ComplexF32}(undef, antennas(link), count_for(length(input)))
    on_spare(c_call, link, input, length(input), frame, columns(frame), Ref{Csize_t}())
    return frame
end

"The waveform of one frame of bits with its ramps, as tx × samples."
transmit(link::Link, bits) = sent_frame(C.pskh_link_transmit, link, bits, count -> output_size(link, count))

"The points of one frame of bits as tx × symbols, for a waveform of your own such as OFDM."
Base.map(link::Link, bits::AbstractArray) =
    sent_frame(C.pskh_link_map, link, bits, count -> max(frame_length(link), count ÷ bits_per_symbol(link)))

"""
    receive(link, received, H = nothing, n0 = nothing; hold = nothing, distortion = 0)

The bits of one frame, as `Decoded`. Without a code, `extrinsic` is empty and `valid` says that it was found.

- `received` is rx × samples, from where a path of delay 0 brings the transmitter's first sample.
- `H` is the channel behind the amplifier: rx × tx, or if it changes rx × tx × steps; or `Paths`, whose matrices
  may have steps too. `nothing` leaves it to the estimator or the synchroniser.
- `n0` is the noise variance, which a code needs with `H`. By default it is that of the `Paths`.
- `hold` counts the symbols that each step lasts, 1 by default.
- `distortion` is the energy of the distortion that stages of your own add, over that of the signal.
"""
receive(link::Link, received, channel = nothing, noise = nothing; H = channel, n0 = noise, hold = nothing, distortion = 0) =
    decoded_frame(C.pskh_link_receive, link, signal("received", received), H, n0, hold, distortion)

"""
    demap(link, observations, H, n0 = nothing; hold = nothing, distortion = 0)

Does what `receive` does with y = H·x + w, as rx × symbols, for each vector of `map`.
"""
demap(link::Link, observations, H, noise = nothing; n0 = noise, hold = nothing, distortion = 0) =
    decoded_frame(C.pskh_link_demap, link, signal("observations", observations), H, n0, hold, distortion)

function decoded_frame(@nospecialize(c_call), link::Link, input, @nospecialize(H), n0, hold, distortion)
    state = C.pskh_channel_state(; rx = size(input, 1), hold = optional("hold", hold, UInt64),
                                 distortion = real_number("distortion", distortion))
    shape, delays, entries = (size(input, 1), antennas(link)), nothing, nothing
    if H isa Paths
        delays = H.delays
        state.delays, state.paths = pointer(delays), length(delays)
        shape, n0, H = (shape..., length(delays)), something(n0, H.n0), H.matrices
    end
    if H !== nothing
        entries = c_matrices("H", H, shape..., (ndims(H) > length(shape) ? (:steps,) : ())...)
        state.matrices, state.steps = pointer(entries), size(entries, length(shape) + 1)
        state.steps > 0 || wrong_size("H", H, "(..., steps) with one step or more")
        n0 === nothing && code_bits(link) > 0 &&
            throw(ArgumentError("n0 is missing; with H, a coded link needs the noise variance too"))
    end
    state.n0 = real_number("n0", something(n0, 0))
    decided = Vector{UInt8}(undef, bits(link) > 0 ? bits(link) : columns(input) * bits_per_symbol(link))
    extrinsic, written, valid = Vector{Float32}(undef, code_bits(link)), Ref{Csize_t}(), Ref{UInt8}()
    GC.@preserve delays entries on_spare(c_call, link, input, columns(input), Ref(state), decided, length(decided),
                                         written, extrinsic, valid)
    return Decoded(resize!(decided, written[]), extrinsic, valid[] != 0)
end
