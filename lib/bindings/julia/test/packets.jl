@testset "packets" begin
    shaper = PSKH.rrc(code; samples_per_symbol = 4)
    sender, data = PSKH.Sender(shaper; packet_size = 100, code_rate = 1 / 2), UInt8.(scrambled(250, 256))
    through(samples) = PSKH.process!(PSKH.set_n0!(PSKH.fixed([1 0.2im; 0.3 1; 0.5 -0.5]), 1e-3), samples)
    samples = PSKH.send(sender, data; message = 9)

    @testset "a message comes back" begin
        receiver = PSKH.Receiver(shaper; rx = 3)
        packets = PSKH.receive!(receiver, through(samples))
        @test reduce(vcat, packet.data for packet in packets) == data
        @test [(packet.message, packet.sequence, packet.total, packet.offset) for packet in packets] ==
              [(9, 0, 3, 0), (9, 1, 3, 100), (9, 2, 3, 200)]
        @test packets[1].code_rate == 1 / 2 && size(packets[1].paths.matrices)[1:2] == (3, 2)
        @test PSKH.counts(receiver) == (good = 3, damaged = 0, unreadable = 0, foreign = 0)
        @test PSKH.hint(receiver) == ""
        @test PSKH.counts(PSKH.reset!(receiver)).good == 0
        @test only(PSKH.receive!(receiver, through(PSKH.send(sender, UInt8[])))).data == []
    end

    @testset "a stream gives the same bursts" begin
        PSKH.set_message!(sender, 9; length = 250)
        start, rest = PSKH.process!(sender, data[1:130]), PSKH.process!(sender, data[131:end])
        @test [start rest PSKH.flush!(sender)] == samples
    end

    @testset "a damaged packet is counted, and given only on request" begin
        one = PSKH.send(sender, data[1:100])
        one[:, (end - 1400):end] .= 0
        receiver = PSKH.Receiver(shaper; rx = 3)
        @test isempty(PSKH.receive!(receiver, through(one)))
        @test PSKH.counts(receiver).damaged == 1 && !isempty(PSKH.hint(receiver))
        packet = only(PSKH.receive!(PSKH.Receiver(shaper; rx = 3, keep_failed = true), through(one)))
        @test (packet.outcome, packet.data, packet.sequence) == (:damaged, nothing, 0)
    end

    @testset "a radio may be tuned off-centre, and swap I and Q" begin
        tuned = through(samples) .* transpose(cispi.(2 * 0.9 / 4 .* (1:size(samples, 2))))
        receiver = PSKH.Receiver(shaper; rx = 3, frequency_offset = 0.9)
        for (received, swapped) in ((tuned, false), (im .* conj.(tuned), true))
            packets = PSKH.receive!(receiver, received)
            @test reduce(vcat, packet.data for packet in packets) == data
            @test all(packet.swapped_iq == swapped for packet in packets)
        end
    end

    @testset "mistakes are exceptions" begin
        @test_throws MethodError PSKH.send(sender, [1, 300])
        @test_throws ArgumentError PSKH.Sender(shaper; samples_per_symbol = 0)
        @test_throws DimensionMismatch PSKH.receive!(PSKH.Receiver(shaper), ones(3, 10))
    end
end
