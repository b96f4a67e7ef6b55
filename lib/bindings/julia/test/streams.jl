"Gives a stage its input in three chunks, and joins what comes out."
function in_chunks(stage, input)
    count = size(input, ndims(input))
    parts = (1:7, 8:(count ÷ 2), (count ÷ 2 + 1):count)
    chunks = [input isa Vector ? input[part] : input[:, part] for part in parts]
    wanted = PSKH.output_size(stage, count)
    outputs = [[PSKH.process!(stage, chunk) for chunk in chunks]; [PSKH.flush!(stage)]]
    whole = reduce(outputs[1] isa Vector ? vcat : hcat, outputs)
    @test size(whole, ndims(whole)) == wanted
    return whole
end

@testset "streams" begin
    symbols, H = scrambled(300), [1 0.2im; 0.3 1; 0.5 -0.5]

    @testset "chunks give what a whole burst gives" begin
        for shaper in (PSKH.t2(code), PSKH.si(code; span = 12))
            reducer, model, front = PSKH.PeakReducer(shaper), PSKH.SymbolModel(shaper), PSKH.Demodulator(shaper)
            detector = PSKH.set_channel!(PSKH.default_detector(shaper), H)
            demapper = PSKH.set_n0!(PSKH.set_channel!(PSKH.Demapper(detector), H), 0.1)
            waveform = PSKH.modulate(shaper, symbols)
            observations = PSKH.demodulate(front, H * waveform)
            @test in_chunks(shaper, symbols) == waveform
            @test in_chunks(reducer, waveform) == reduce(reducer, waveform)
            @test in_chunks(front, H * waveform) == observations == PSKH.demodulate(shaper, H * waveform)
            @test in_chunks(model, symbols) == PSKH.observe(model, symbols)
            @test in_chunks(detector, observations) == symbols
            @test in_chunks(demapper, observations) == PSKH.llrs(demapper, observations, H, 0.1)

            @test PSKH.observe(model, symbols) ≈ PSKH.demodulate(front, waveform) rtol = 0.01
            @test size(observations) == (3 * PSKH.vectors_per_observation(shaper), 300 + PSKH.overhead(shaper))
            @test size(waveform, 2) > 8 * (300 + PSKH.span(shaper))
            @test PSKH.delay(model) == PSKH.delay(front)
            @test all(>(0), PSKH.delay.((shaper, reducer, detector, demapper)))
            @test PSKH.modulator(demapper) == shaper
        end
    end

    @testset "a refused chunk leaves the stream as it was" begin
        shaper = PSKH.rrc(code)
        start = PSKH.process!(shaper, symbols[1:100])
        @test occursin("symbols[201] is 16", complaint(() -> PSKH.process!(shaper, [symbols[101:end]; 16])))
        rest = PSKH.process!(shaper, symbols[101:end])
        @test [start rest PSKH.flush!(shaper)] == PSKH.modulate(shaper, symbols)
    end

    @testset "a demodulator changes its antennas only between bursts, and only if it was given none" begin
        front = PSKH.Demodulator(PSKH.rrc(code))
        PSKH.process!(front, ones(5, 10))
        @test PSKH.rx(front) == 5
        @test_throws DimensionMismatch PSKH.process!(front, ones(2, 10))
        @test size(PSKH.demodulate(front, ones(1000)), 1) == 1
        @test_throws DimensionMismatch PSKH.demodulate(PSKH.Demodulator(PSKH.rrc(code); rx = 2), ones(5, 10))
    end
end
