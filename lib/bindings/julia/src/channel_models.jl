# The kinds of channel. Each takes `rx` as a keyword or as its second argument.

"""
y = H·x + w, for waveforms and observations alike, where H is rx × tx. `awgn`, `unitary`, `rayleigh`, `rician`,
`fixed`, `sequence`, `multipath` and `from_paths` make one. `rx` is `tx` unless it is given.

The matrices and the noise depend only on the seed and on the number of the frame. A new channel stands at the
start of frame 0 and adds no noise. Multipath and offsets act on waveforms, so first call
`set_samples_per_symbol!`, and end each burst with `flush!`.
"""
Channel

"""
    awgn(antennas; seed = 1)

A channel that only adds noise.
"""
awgn(antennas; seed = DEFAULT.seed) = create(Channel, C.pskh_channel_create_awgn, antennas, seed)

"""
    unitary(tx, rx = tx; seed = 1)

A channel that draws a uniformly distributed unitary H for each frame.
"""
unitary(tx; rx = nothing, seed = DEFAULT.seed) =
    create(Channel, C.pskh_channel_create_unitary, tx, something(rx, tx), seed)

"""
    rayleigh(tx, rx = tx; seed = 1, tx_correlation = nothing, rx_correlation = nothing, doppler = nothing,
             hold = nothing)

A channel that draws complex Gaussian entries of unit variance for each frame.

The correlations are the Kronecker model's matrices, with ones on the diagonal. With `doppler`, the largest
shift times the symbol period, H changes from symbol to symbol. With `hold`, an independent H is drawn every so
many symbols.
"""
function rayleigh(tx; rx = nothing, seed = DEFAULT.seed, tx_correlation = nothing, rx_correlation = nothing,
                  doppler = nothing, hold = nothing)
    channel = create(Channel, C.pskh_channel_create_rayleigh, tx, something(rx, tx), seed)
    return held!(scattering!(channel, tx_correlation, rx_correlation, doppler), hold)
end

"""
    rician(tx, rx = tx; k_factor, line_of_sight = nothing, keywords...)

A channel with a fixed part, all ones by default, that has `k_factor` times the power of its Rayleigh fading.
The other keywords are those of `rayleigh`.
"""
function rician(tx; rx = nothing, k_factor, line_of_sight = nothing, seed = DEFAULT.seed, tx_correlation = nothing,
                rx_correlation = nothing, doppler = nothing, hold = nothing)
    rows = whole("rx", something(rx, whole("tx", tx)))
    direct = optional_matrix("line_of_sight", line_of_sight, rows, whole("tx", tx))
    channel = create(Channel, C.pskh_channel_create_rician, tx, rows, k_factor, direct, seed)
    return held!(scattering!(channel, tx_correlation, rx_correlation, doppler), hold)
end

"""
    fixed(matrix; seed = 1)

A channel that has your H in every frame.
"""
function fixed(matrix; seed = DEFAULT.seed)
    entries = c_matrices("matrix", matrix, :rx, :tx)
    return create(Channel, C.pskh_channel_create_fixed, size(entries)..., entries, seed)
end

"""
    sequence(matrices; seed = 1, hold = nothing)

A channel that plays your matrices, rx × tx × count, in a loop. Frame 0 starts at the first, frame 1 at the
second, and so on. Each lasts `hold` symbols, or else the whole frame. A simulation starts a frame at every one.
"""
function sequence(matrices; seed = DEFAULT.seed, hold = nothing)
    entries = c_matrices("matrices", matrices, :rx, :tx, :count)
    tx, rx, count = size(entries)
    return held!(create(Channel, C.pskh_channel_create_sequence, tx, rx, entries, count, seed), hold)
end

"""
    multipath(tx, rx = tx; delays, powers_db = nothing, keywords...)
    multipath(tx, rx = tx; profile, delay_spread, keywords...)

A channel that draws Rayleigh fading for each path. Times are in symbol periods, and need not be whole.

Give the paths' `delays`, with their `powers_db` unless those are equal; or one of 3GPP's profiles, `:tdl_a` to
`:tdl_e`, with its root mean square `delay_spread`. The powers are scaled to a sum of 1. The other keywords are
those of `rayleigh`, but for `hold`.
"""
function multipath(tx::Real; rx = nothing, delays = nothing, powers_db = nothing, profile = nothing,
                   delay_spread = nothing, seed = DEFAULT.seed, tx_correlation = nothing, rx_correlation = nothing,
                   doppler = nothing)
    sides = (tx, something(rx, tx))
    if profile !== nothing && delay_spread !== nothing && delays === powers_db === nothing
        table = choice(:profile, profile)
        channel = create(Channel, C.pskh_channel_create_tdl, sides..., table, delay_spread, seed)
    elseif delays !== nothing && profile === delay_spread === nothing
        times = shaped("delays", reals("delays", delays), :paths)
        levels = shaped("powers_db", reals("powers_db", something(powers_db, zero(times))), length(times))
        channel = create(Channel, C.pskh_channel_create_multipath, sides..., times, levels, length(times), seed)
    else
        throw(ArgumentError("multipath needs either delays and their powers, or a profile and a delay spread"))
    end
    return scattering!(channel, tx_correlation, rx_correlation, doppler)
end

for model in (:unitary, :rayleigh, :rician, :multipath)
    @eval $model(tx::Real, rx; keywords...) = $model(tx; with_keyword(keywords, :rx, rx)...)
end

"""
    from_paths(matrices, delays; seed = 1, symbol_rate = nothing, hold = nothing)

A channel that plays your multipath, with one set of paths for each frame in a loop.

`matrices` is rx × tx × paths, rx × tx × paths × count, or rx × tx × paths × steps × count. `delays` is a vector
or paths × count, in symbol periods, or with a `symbol_rate` in seconds. Each step in time lasts `hold` symbols.
"""
function from_paths(matrices::AbstractArray, delays; seed = DEFAULT.seed, symbol_rate = nothing, hold = nothing)
    3 <= ndims(matrices) <= 5 || wrong_size("matrices", matrices, "(rx, tx, paths[[, steps], count])")
    rx, tx, paths = size(matrices)
    steps, count = ndims(matrices) == 5 ? size(matrices)[4:5] : (1, size(matrices, 4))
    steps > 1 && hold === nothing &&
        throw(ArgumentError("matrices has $steps steps in time; give the symbols that each lasts as hold"))
    times = reals("delays", delays)
    ndims(times) < 2 && (times = repeat(shaped("delays", times, paths), 1, count))
    shaped("delays", times, paths, count)
    scale = real_number("symbol_rate", something(symbol_rate, 1))
    0 < scale < Inf || refuse("symbol_rate", symbol_rate, "above 0")
    entries = vec(c_matrices("matrices", matrices, size(matrices)...))
    constructor = C.pskh_channel_create_from_paths
    return held!(create(Channel, constructor, tx, rx, entries, times * scale, paths, steps, count, seed), hold)
end

"""
    with_offsets(channel; delay = 0, carrier = 0, phase = 0, clock_ppm = 0, phase_noise = 0, dc = 0,
                 random = false)

A copy of the channel whose receiver has these offsets. A simulation on it must synchronise.

- `delay` is that of each burst, in symbol periods.
- `carrier` is the carrier offset times the symbol period, and `phase` that of the first output in radians.
- `clock_ppm` tells by how many parts per million the receiver samples too fast.
- `phase_noise` is the deviation of the phase's random walk over one symbol, in radians.
- `dc` is a complex number that is added to every sample.
- With `random`, each frame draws a delay, a carrier offset and a clock error up to the given ones, the last two
  of either sign, and any phase.
"""
function with_offsets(channel::Channel; delay::Real = 0, carrier::Real = 0, phase::Real = 0,
                      clock_ppm::Real = 0, phase_noise::Real = 0, dc::Number = 0, random::Bool = false)
    offsets = C.pskh_offsets(; delay, carrier, phase, clock_ppm, phase_noise, dc_real = real(dc),
                             dc_imaginary = imag(dc), random)
    return set!(copy(channel), C.pskh_channel_set_offsets, Ref(offsets))
end

function scattering!(channel::Channel, tx_correlation, rx_correlation, doppler)
    if tx_correlation !== nothing || rx_correlation !== nothing
        at_tx = optional_matrix("tx_correlation", tx_correlation, tx(channel), tx(channel))
        at_rx = optional_matrix("rx_correlation", rx_correlation, rx(channel), rx(channel))
        call(C.pskh_channel_set_correlation, channel, at_tx, at_rx)
    end
    return set!(channel, C.pskh_channel_set_doppler, doppler)
end

held!(channel::Channel, hold) =
    hold === nothing ? channel : set!(channel, C.pskh_channel_set_hold, optional("hold", hold))

has_multipath(channel::Channel) = variant(channel.recipe) in ("multipath", "tdl", "from_paths")
has_offsets(channel::Channel) = set_with(channel.recipe, :pskh_channel_set_offsets, :offsets) isa Result
