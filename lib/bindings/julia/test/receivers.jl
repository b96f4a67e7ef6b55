@testset "receivers" begin
    symbols, H = scrambled(200), [1 0.2im; 0.3 1; 0.5 -0.5]
    plain = PSKH.rrc(code; samples_per_symbol = 4)

    @testset "every detector brings a burst back" begin
        shaper = PSKH.sinc2(code)
        observations = PSKH.demodulate(shaper, H * PSKH.modulate(shaper, symbols))
        for detector in (PSKH.dfe(shaper), PSKH.va(shaper), PSKH.rsse(shaper, (16, 2)), PSKH.list(shaper),
                         PSKH.rsse(shaper), PSKH.iterative(shaper; fixed_neighbors = true))
            @test PSKH.detect(detector, observations, H) == symbols
        end
        @test PSKH.branches_per_symbol(PSKH.va(shaper)) == 16^2
        @test description(PSKH.va(shaper; memory = 2)) == "va memory=2" && startswith(description(shaper), "sinc2 ")
    end

    @testset "the LLRs of BPSK are 4·Re(h*·y)/N0, plus the prior" begin
        detector = PSKH.ml(PSKH.rrc(PSKH.Constellation([1, -1])))
        y, h, n0 = cis.(1:200)', cis.(2:2:400)' .* (1:200)' / 100, range(0.5, 2; length = 200)'
        priors, matrices = sin.(1:200)', reshape(collect(h), 1, 1, :)
        @test PSKH.llrs(detector, y, I, 0.5; priors) ≈ 8 * real(y) + priors rtol = 1e-5
        @test PSKH.llrs(detector, y, I, n0'; priors, extrinsic = true) ≈ 4 * real(y) ./ n0 rtol = 1e-5
        @test PSKH.llrs(detector, y, matrices, n0'; max_log = true) ≈ 4 * real(conj(h) .* y) ./ n0 rtol = 1e-5
        @test PSKH.detect(detector, y, matrices) == vec(real(conj(h) .* y) .< 0)

        # The last H and the last N0 stay set, also in another process.
        demapper = PSKH.Demapper(detector)
        early = PSKH.process!(demapper, y; matrix = matrices, n0 = n0', priors = priors[:, 1:70])
        soft = [early PSKH.flush!(demapper)]
        @test soft ≈ 4 * real(conj(h) .* y) ./ n0 + priors .* ((1:200) .<= 70)' rtol = 1e-5
        twin = sent(demapper)
        @test [PSKH.process!(twin, y) PSKH.flush!(twin)] ≈ 2 * real(conj(h[end]) * y) rtol = 1e-5
    end

    @testset "pilots give the channel" begin
        for shaper in (plain, PSKH.t2(code)), estimator in (PSKH.ls(shaper, 16), PSKH.mmse(shaper, 16))
            observations = PSKH.demodulate(shaper, H * PSKH.modulate(shaper, PSKH.symbols(estimator)))
            @test PSKH.estimate(estimator, observations).matrix ≈ H rtol = 0.01
        end
        @test PSKH.mse(PSKH.ls(plain, 16), 0.4) ≈ 0.4 * 2 / 16 rtol = 0.05
    end

    matrices = cat(H, 0.5im * reverse(H; dims = 1); dims = 3)
    echoes() = PSKH.set_n0!(PSKH.set_samples_per_symbol!(PSKH.from_paths(matrices, [0, 2]), 4), 1e-4)
    arrived(channel, burst) = PSKH.process!(channel, PSKH.modulate(plain, burst); flush = true)
    equalizer, detector = PSKH.Equalizer(plain; rx = 3), PSKH.ml(plain)

    @testset "an equaliser undoes estimated paths" begin
        estimator = PSKH.multipath(plain, 64, 3)
        paths = PSKH.estimate_paths(estimator, arrived(echoes(), PSKH.symbols(estimator)))
        @test paths.matrices[:, :, argmin(abs.(paths.delays .- 2))] ≈ matrices[:, :, 2] rtol = 0.05
        received = arrived(echoes(), symbols)
        whole = PSKH.equalize(equalizer, received, paths; symbols = 200)
        @test PSKH.detect(detector, whole...) == symbols

        stream = PSKH.set_channel!(copy(equalizer), Tuple(paths); priors = zeros(4, 200))
        parts = [PSKH.process!(stream, received), PSKH.flush!(stream)]
        @test [parts[1].observations parts[2].observations] ≈ whole.observations
    end

    @testset "a synchroniser finds a burst and its offsets" begin
        finder = PSKH.Synchronizer(plain, 200; rx = 3)
        framed = PSKH.frame(finder, symbols)
        @test framed[PSKH.payload(finder)] == symbols && length(framed) == PSKH.burst_length(finder)
        channel = PSKH.with_offsets(echoes(); delay = 50, carrier = 0.01)
        burst = only(PSKH.find(finder, arrived(channel, framed)))
        @test isapprox(burst.start, 200; atol = 1) && isapprox(burst.carrier, 0.01; atol = 1e-4)
        equalized = PSKH.equalize(equalizer, burst.samples, burst.paths; symbols = length(framed))
        @test PSKH.detect(detector, equalized...) == framed
        @test_throws DimensionMismatch PSKH.frame(finder, symbols[2:end])
    end

    @testset "mistakes are exceptions" begin
        y, last_is_bad = ones(3, 100), cat(ones(3, 2, 99), NaN * H; dims = 3)
        @test occursin("set_channel!", complaint(() -> PSKH.process!(PSKH.ml(plain), y)))
        @test occursin("100 observations", complaint(() -> PSKH.detect(detector, y, ones(3, 2, 99))))
        @test occursin("[:, :, 100] is NaN", complaint(() -> PSKH.detect(detector, y, last_is_bad)))
        @test occursin("n0[100] is -1", complaint(() -> PSKH.llrs(detector, y, H, [ones(99); -1])))
        @test_throws DimensionMismatch PSKH.llrs(detector, y, H, 1; priors = zeros(100, 4))
        @test_throws ArgumentError PSKH.llrs(detector, y, H, 1; priors = fill(NaN, 4, 100))
        @test_throws DimensionMismatch PSKH.process!(PSKH.set_channel!(PSKH.ml(plain), I), y)
        @test_throws DimensionMismatch PSKH.estimate(PSKH.ls(PSKH.t2(code), 16), ones(3, 17))
        @test_throws DimensionMismatch PSKH.equalize(equalizer, y, (matrices, [0], 0.1))
        @test_throws ArgumentError PSKH.equalize(equalizer, y, matrices)
    end
end
