@testset "links" begin
    shaper, ldpc = PSKH.si(code; samples_per_symbol = 4), PSKH.nr_ldpc(100, 200)
    H = ComplexF32[1 0.3im; 0.2 -0.9; 0.5 0.1]
    coded = PSKH.Link(shaper; code = ldpc, interleaver = :nr, demap_iterations = 2, max_log = true)
    message = scrambled(100, 2)

    @testset "it takes a matrix for each symbol, paths, and pilots" begin
        turns = cis.(reshape(1:PSKH.frame_length(coded), 1, :))
        decoded = PSKH.demap(coded, H * map(coded, message) .* turns, H .* reshape(turns, 1, 1, :), 0.01)
        @test decoded.bits == message && decoded.valid && length(decoded.extrinsic) == PSKH.code_bits(coded) == 200
        @test PSKH.bit_energy(coded) ≈ PSKH.frame_length(coded) / PSKH.bits(coded)
        samples = PSKH.transmit(coded, message)
        echoes = [H * samples zeros(3, 4)] + [zeros(3, 4) 0.5im * H * samples]
        @test PSKH.receive(coded, echoes, PSKH.Paths(cat(H, 0.5im * H; dims = 3), [0, 1], 0.01)).bits == message
        piloted = PSKH.Link(shaper; estimator = PSKH.ls(shaper, 8))
        decoded = PSKH.receive(piloted, H * PSKH.transmit(piloted, message))
        @test decoded.bits == message && isempty(decoded.extrinsic)
        @test_throws ArgumentError PSKH.receive(coded, H * samples, H)
        @test_throws DimensionMismatch PSKH.receive(coded, samples, H, 0.1)
        @test_throws ArgumentError PSKH.Simulation(coded, PSKH.awgn(2); code = ldpc)
    end

    @testset "links and simulations go by their text" begin
        @test parse(PSKH.Link, PSKH.text(coded)) == coded == sent(coded) != PSKH.Link(shaper)
        @test PSKH.samples_per_symbol.([shaper, coded]) == [4, 4]
        @test occursin("code nr_ldpc k=100", repr(parse(PSKH.Link, PSKH.text(coded))))
        own = PSKH.custom(8, 8, identity, llrs -> llrs .< 0; name = "plain")
        channel = PSKH.sequence(cat(H, -H; dims = 3))
        simulation = PSKH.Simulation(shaper, channel; code = own, frames = 20, threads = 1)
        @test run(parse(PSKH.Simulation, PSKH.text(simulation); channel, code = own), 0) == run(simulation, 0)
        @test run(sent(simulation), 0) == run(simulation, 0) && PSKH.bits(sent(PSKH.link(simulation))) == 8
        @test_throws PSKH.Error parse(PSKH.Simulation, PSKH.text(simulation); channel)
        broken = PSKH.custom(4, 8, _ -> throw(DomainError(7)), identity; name = "broken")
        @test_throws DomainError PSKH.transmit(PSKH.Link(shaper; code = broken), ones(4))
    end

    @testset "the SNR stands for Eb/N0" begin
        simulation = PSKH.Simulation(PSKH.Link(PSKH.rrc(code)), PSKH.awgn(2); frames = 40)
        rates = run(simulation; snr_db = 5)
        @test rates.snr_db == 5 == PSKH.snr_db(simulation, rates.ebn0_db) && rates.ebn0_db ≈ 5 - 10 * log10(4 / 2)
        @test PSKH.sweep(simulation; snr_db = [5]) == [PSKH.run_frames(simulation; snr_db = 5, first = 0, count = 40)]
        point = PSKH.required_ebn0(simulation; ser = 0.1)
        @test point.snr_db ≈ point.ebn0_db + 10 * log10(2) && PSKH.OperatingPoint(point...) == point
        bicm = PSKH.bicm_capacity(code, PSKH.awgn(2), 1 / 2 / 10^0.5)
        @test isapprox(PSKH.llr_rate(simulation; snr_db = 5).bits, bicm.bits; atol = 0.03)
    end
end
