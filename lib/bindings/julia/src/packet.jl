# A small modem: a sender turns bytes into bursts, and a receiver turns samples into packets.

const OUTCOMES = (good = C.PSKH_OUTCOME_GOOD, damaged = C.PSKH_OUTCOME_DAMAGED,
                  unreadable = C.PSKH_OUTCOME_UNREADABLE, foreign = C.PSKH_OUTCOME_FOREIGN)

"""
A burst that a `Receiver` found, and what it carried. What is unknown is `nothing`.

Only with the `outcome` `:good` does it have `data`, which lies `offset` bytes into the message with the number
`message`. It is number `sequence`, from 0, of that message's `total` packets, and has a `code_rate`. `start`
and `duration` are in samples of the stream. `carrier` and `clock_ppm` are as in `with_offsets`. `snr_db` and
`paths` tell of the channel. With `swapped_iq`, the samples had I and Q swapped, and the other fields hold with
them swapped back.
"""
struct Packet <: Record
    data::Maybe{Vector{UInt8}}
    outcome::Symbol
    message::Maybe{Int}
    sequence::Maybe{Int}
    total::Maybe{Int}
    offset::Maybe{Int}
    code_rate::Maybe{Float64}
    start::Float64
    duration::Float64
    carrier::Float64
    clock_ppm::Float64
    snr_db::Float64
    paths::Paths
    swapped_iq::Bool
end

rate_ratio(samples_per_symbol) = optional_real("samples_per_symbol", samples_per_symbol, "above 0")

"""
    Sender(modulator; peak_reducer = nothing, code_rate = 2 / 3, packet_size = 1024,
           samples_per_symbol = nothing)

Cuts messages into packets, and gives the samples of their bursts. In place of the modulator, it takes a `Link`
with its peak reducer and its amplifier.

- A `peak_reducer` must have been made for the modulator. Its default EVM follows the code rate.
- `code_rate` is that of the payload: 1/3 to 0.95, in steps of 1/240.
- `packet_size` counts the bytes of each packet but a message's last, up to 1024.
- `samples_per_symbol` is the sample rate over the symbol rate, if that is not the modulator's.

`send` takes a whole message. In a stream, `process!` gives the burst of each packet that further bytes follow,
and `flush!` ends the message. The first message has a random number, and each further one the next.
"""
function Sender(source::Source; peak_reducer = nothing, code_rate = DEFAULT.code_rate,
                packet_size = DEFAULT.packet_size, samples_per_symbol = nothing)
    ratio = rate_ratio(samples_per_symbol)
    sender = with_link(link -> create(Sender, C.pskh_sender_create_from_link, link, ratio), source; peak_reducer)
    call(C.pskh_sender_set_code_rate, sender, code_rate)
    call(C.pskh_sender_set_packet_size, sender, packet_size)
    return sender
end

room(sender::Sender, count) = (Matrix{ComplexF32}(undef, modulator_facts(sender).antennas, count),)

"""
    send(sender, data; message = nothing)

The bursts of one whole message, apart from the sender's own stream. `data` is a vector of `UInt8`, such as
`codeunits(text)`. A receiver joins the packets that have one `message` number. By default it is a hash of the
data.
"""
function send(sender::Sender, data::AbstractVector{UInt8}; message = nothing)
    bytes = convert(Vector{UInt8}, data)
    size = something(set_with(sender.recipe, :pskh_sender_set_packet_size, :packet_size), DEFAULT.packet_size)
    number = message === nothing ? ask(C.pskh_message_number, size, bytes, length(bytes)) : message
    return with_fresh(sender) do spare
        set_message!(spare, number; length = length(bytes))
        advance!(spare, bytes; flush = true)
    end::Matrix{ComplexF32}
end

"""
    set_message!(sender, message; length = nothing)

Gives the next message of the stream its number. With its `length` in bytes, each packet tells their total.
"""
function set_message!(sender::Sender, message; length = nothing)
    call(C.pskh_sender_set_message, sender, message, something(length, 0))
    return sender
end

process!(sender::Sender, data::AbstractVector{UInt8}) =
    advance!(sender, convert(Vector{UInt8}, data))::Matrix{ComplexF32}

"""
    Receiver(modulator; rx = nothing, samples_per_symbol = nothing, frequency_offset = nothing,
             max_delay = 4, max_carrier = 0.05, max_clock_ppm = 100, keep_failed = false)

Finds bursts in an endless stream of samples, and gives their `Packet`s. The modulator is one like the sender's,
but for its samples per symbol and its span. A `Link` in its place also brings its detector and its demapper.

`samples_per_symbol` is as for a `Sender`. `rx` and the three limits are as for a `Synchronizer`, with a
`max_delay` of up to 24. With `keep_failed` it also gives the bursts that brought no data, which are always
counted. For a radio that is tuned off-centre, `frequency_offset` is the sender's centre frequency less the
radio's, times the symbol period.
"""
function Receiver(source::Source; rx = nothing, samples_per_symbol = nothing, frequency_offset = nothing,
                  max_delay = DEFAULT.max_delay, max_carrier = DEFAULT.max_carrier,
                  max_clock_ppm = DEFAULT.max_clock_ppm, keep_failed::Bool = false)
    sizes = (something(rx, antennas(source)), rate_ratio(samples_per_symbol), max_delay)
    receiver = with_link(link -> create(Receiver, C.pskh_receiver_create_from_link, link, sizes...), source)
    call(C.pskh_receiver_set_range, receiver, max_carrier, max_clock_ppm)
    frequency_offset === nothing || call(C.pskh_receiver_set_frequency_offset, receiver, frequency_offset)
    keep_failed && (receiver.recipe = changed(receiver.recipe; options = [:keep_failed]))
    return receiver
end

"The bursts of a receiver since it was made or reset: `good`, `damaged`, `unreadable` and `foreign` ones."
counts(receiver::Receiver) =
    holding(() -> map(outcome -> ask_count(C.pskh_receiver_count, receiver, outcome), OUTCOMES), receiver)

"Why no packet of a receiver has been good, as far as the bursts show it. It is empty after a good one."
hint(receiver::Receiver) = ask_text(C.pskh_receiver_hint, receiver)

"""
    receive!(receiver, samples)

The `Packet`s of a whole recording. It is `process!` and then `flush!`, so it adds to the receiver's `counts`.
"""
receive!(receiver::Receiver, samples) =
    holding(() -> append!(process!(receiver, samples), flush!(receiver)), receiver)::Vector{Packet}

process!(receiver::Receiver, samples) = wanted!(search!(Packet[], receiver, C.pskh_packet(), samples), receiver)
flush!(receiver::Receiver) = wanted!(drain!(Packet[], receiver, C.pskh_packet()), receiver)

wanted!(packets, receiver::Receiver) =
    :keep_failed in receiver.recipe.options ? packets : filter!(packet -> packet.outcome === :good, packets)

function finding(receiver::Receiver, found::C.pskh_packet)
    found.outcome == C.PSKH_OUTCOME_NONE && return nothing
    is_good, has_header = found.outcome == C.PSKH_OUTCOME_GOOD, found.code_rate > 0
    known(is_known, value) = is_known ? value : nothing
    return Packet(is_good ? copied(found.bytes, UInt8, found.count) : nothing,
                  findfirst(==(found.outcome), OUTCOMES), known(is_good, found.message),
                  known(has_header, found.sequence), known(found.total > 0, found.total),
                  known(is_good, found.offset), known(has_header, found.code_rate), found.start, found.duration,
                  found.carrier, found.clock_ppm, found.snr_db, found_paths(receiver, found),
                  found.swapped_iq != 0)
end
