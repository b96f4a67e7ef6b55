# What every channel does and tells.

"""
    Paths(matrices, delays, n0)

A channel as an equaliser takes it: matrices as rx × tx × paths, their delays in symbol periods, and N0.
"""
struct Paths <: Record
    matrices::Array{ComplexF32}
    delays::Vector{Float64}
    n0::Float64
end

@getter tx(Channel)::Int "The number of a channel's transmit antennas."

"The number of receive antennas of a channel or a demodulator."
rx(handle::Union{Channel, Demodulator}) = ask_count(c_function(handle, :rx), handle)

"A channel's noise variance, as `set_n0!` has set it."
n0(channel::Channel) = something(set_with(channel.recipe, :pskh_channel_set_n0, :n0), 0.0)::Float64

"The H that the next sample will meet on a flat channel, as rx × tx."
matrix(channel::Channel) =
    transposed(filled(Matrix{ComplexF32}(undef, tx(channel), rx(channel)), C.pskh_channel_matrix, channel))

"The `Paths` that the next sample will meet on a channel, with its N0. A flat channel has one path."
function paths(channel::Channel)
    count = ask_count(C.pskh_channel_path_count, channel)
    entries, delays = Array{ComplexF32}(undef, tx(channel), rx(channel), count), Vector{Float64}(undef, count)
    call(C.pskh_channel_paths, channel, entries, delays, count)
    return Paths(transposed(entries), delays, n0(channel))
end

"The offsets of a channel's present frame as they were drawn, under the keywords of `with_offsets`."
function offsets(channel::Channel)
    drawn = output(C.pskh_offsets, C.pskh_channel_offsets, channel)
    return (delay = drawn.delay, carrier = drawn.carrier, phase = drawn.phase, clock_ppm = drawn.clock_ppm,
            phase_noise = drawn.phase_noise, dc = complex(drawn.dc_real, drawn.dc_imaginary))
end

"""
    set_n0!(channel, n0)
    set_n0!(demapper, n0)

Sets the noise variance of what is processed from now on: per complex sample and antenna, at any oversampling.
"""
set_n0!(stage::Union{Channel, Demapper}, n0::Real) = set!(stage, c_function(stage, :set_n0), n0)

"""
    set_frame!(channel, frame)

Goes to the start of any frame, with that frame's H and noise. Frames count from 0.
"""
set_frame!(channel::Channel, frame::Real) = set!(channel, C.pskh_channel_set_frame, frame)

"""
    set_samples_per_symbol!(channel, samples_per_symbol)

Tells the channel how long a symbol is, and restarts the frame. A simulation does that by itself.
"""
set_samples_per_symbol!(channel::Channel, samples_per_symbol::Real) =
    set!(channel, C.pskh_channel_set_samples_per_symbol, samples_per_symbol)

room(channel::Channel, count) = (Matrix{ComplexF32}(undef, rx(channel), count),)

abandon!(channel::Channel) = flush!(channel) # a reset would leave the frame

"""
    process!(channel, samples; flush = false)

Sends the frame's next samples or observations, tx × count, through the channel. Observations of T/2 must come
as `reshape(observations, tx, 2, :)`.

With multipath or offsets the output lags, and a burst grows. `flush` ends it, and adds its rest.
"""
function process!(channel::Channel, samples; flush::Bool = false)
    input = complexes("samples", samples)
    if ndims(input) != 3 || has_multipath(channel) || has_offsets(channel)
        return advance!(channel, signal("samples", input, tx(channel)); flush)
    end
    shaped("samples", input, tx(channel), :vectors, :count)
    return reshape(advance!(channel, reshape(input, tx(channel), :); flush), rx(channel), size(input)[2:3]...)
end

"""
    ebn0_to_n0(channel, constellation, ebn0_db)

Converts Eb/N0 to N0. Eb counts received energy: E‖Hx‖² over the bits per symbol.
"""
ebn0_to_n0(channel::Channel, code::Constellation, ebn0_db) =
    output(Cdouble, C.pskh_channel_ebn0_to_n0, channel, code, ebn0_db)

"""
    n0_to_ebn0(channel, constellation, n0)

Converts N0 to Eb/N0 in dB.
"""
n0_to_ebn0(channel::Channel, code::Constellation, n0) =
    output(Cdouble, C.pskh_channel_n0_to_ebn0, channel, code, n0)

"The singular values of a channel matrix, the largest first."
function singular_values(matrix)
    entries = c_matrices("matrix", matrix, :rx, :tx)
    tx, rx = size(entries)
    return filled(Vector{Float64}(undef, min(tx, rx)), C.pskh_singular_values, entries, tx, rx)
end
