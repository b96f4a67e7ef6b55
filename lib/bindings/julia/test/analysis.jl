@testset "analysis" begin
    @testset "a meter reads two known powers" begin
        meter = PSKH.process!(PSKH.Meter(2), repeat([1 1 1 2; 1 1 1 im], 1, 50))
        @test (PSKH.samples(meter), PSKH.mean_power(meter)) == (200, 11 / 4)
        @test PSKH.paspr_db(meter) ≈ 10 * log10(20 / 11) rtol = 1e-6
        @test PSKH.papr_db(meter) ≈ [10 * log10(16 / 7), 0] rtol = 1e-6
        @test PSKH.ccdf.(meter, [-3, 0, 3]) == [1, 0.25, 0]
        @test PSKH.quantile_db(meter, 0.5) ≈ 10 * log10(8 / 11) atol = 0.01
        @test_throws PSKH.Error PSKH.paspr_db(PSKH.reset!(meter))
        @test_throws DimensionMismatch PSKH.process!(meter, ones(50, 2))
    end

    @testset "a spectrum finds a tone" begin
        spectrum = PSKH.process!(PSKH.Spectrum(1, 4; bins = 64), cis.(2π * 0.5 / 4 * (1:640)))
        @test PSKH.frequencies(spectrum)[argmax(PSKH.density(spectrum))] == 0.5
        @test sum(PSKH.density(spectrum)) * 4 / 64 ≈ 1 rtol = 1e-4
        @test_throws PSKH.Error PSKH.density(PSKH.reset!(spectrum))
    end

    @testset "a measurement has the known peak and width of its pulse" begin
        meter, spectrum = PSKH.measure(PSKH.sinc2(code); symbols = 3000)
        @test PSKH.samples(meter) == 8 * 3000
        @test PSKH.paspr_db(meter) ≈ 10 * log10(1.5) atol = 0.05
        @test 1.5 < PSKH.bandwidth(spectrum) < PSKH.nominal_bandwidth(PSKH.sinc2(code)) == 2
        @test PSKH.efficiency(spectrum, 4; share = 0.9) ≈ 4 / PSKH.bandwidth(spectrum; share = 0.9)
        @test PSKH.leakage_db(spectrum, 2) < -40 < PSKH.leakage_db(spectrum, 1; spacing = 1.2)
        @test_throws PSKH.Error PSKH.measure(PSKH.rrc(code); peak_reducer = PSKH.PeakReducer(PSKH.si(code)))
        @test_throws PSKH.Error PSKH.measure(PSKH.rrc(code); progress = _ -> true)
    end

    @testset "capacities and bounds have their closed forms" begin
        bpsk = PSKH.Constellation([1, -1])
        @test PSKH.gaussian_capacity(PSKH.awgn(2), 0.1; samples = 100).bits ≈ 2 * log2(6) rtol = 1e-6
        # BPSK carries half a bit at an Es/N0 of -2.82 dB.
        for estimate in (PSKH.capacity, PSKH.bicm_capacity)
            bits, standard_error = estimate(bpsk, PSKH.awgn(1), 10^0.282)
            @test abs(bits - 0.5) < 4 * standard_error < 0.02
        end
        @test PSKH.llr_rate([2 -2; 2 -2; 2 2], [0 1; 0 1; 0 0]).bits ≈ 3 * (1 - log2(1 + exp(-2))) rtol = 1e-5
        q_of_2 = 0.022750132
        @test PSKH.union_bound(bpsk, 0.5) ≈ q_of_2 rtol = 1e-6
        @test PSKH.union_bound(bpsk, 1; matrix = ones(2, 1)) ≈ q_of_2 rtol = 1e-6
        @test PSKH.union_bound_rayleigh(bpsk, 0.5) ≈ (1 - sqrt(2 / 3)) / 2 rtol = 1e-6
        @test PSKH.slerp([1, 0], [0, im], 1 / 3) ≈ [cospi(1 / 6), im * sinpi(1 / 6)]
        @test PSKH.peak_ebn0(10, 1.5) == 11.5
        @test_throws DimensionMismatch PSKH.llr_rate(ones(2, 3), ones(3, 2))
        @test_throws DimensionMismatch PSKH.slerp([1, 0], [1], 0.5)
    end

    @testset "the library says what it is" begin
        @test PSKH.version() == PSKH.PACKAGE_VERSION
        @test PSKH.kernels() in ("portable", "avx2", "avx512", "neon")
    end
end
