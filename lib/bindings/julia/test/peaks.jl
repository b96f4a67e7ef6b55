@testset "peak reduction" begin
    shaper = PSKH.si(code; samples_per_symbol = 4)
    reducer = PSKH.PeakReducer(shaper; evm_db = -30)

    @testset "a reducer tells its gain and its EVM" begin
        @test 0.9 < PSKH.gain(reducer) < 1 && -30.5 < PSKH.evm_db(reducer) <= -30
        @test PSKH.evm_db(PSKH.PeakReducer(shaper; code_rate = 1 / 3)) > -30
    end

    @testset "a reducer for samples lowers their peaks at any scale" begin
        waveform = 1000 * PSKH.modulate(shaper, scrambled(1100))
        own = PSKH.from_samples(waveform, 4, 1.25; evm_db = -20)
        peak(samples) = maximum(sum(abs2, samples; dims = 1)) / sum(abs2, samples)
        @test peak(reduce(own, waveform)) < 0.95 * peak(waveform)
    end

    @testset "amplifiers follow their formulas" begin
        # At 0 dB of back-off, the saturation amplitude is that of the mean sample, which has a power of 1/4.
        r = [0.3 1 2.5]
        samples = [0.6, 0.8im] * r / 2
        amplified(amplifier) = PSKH.process(amplifier, samples) ./ samples .* r
        @test amplified(PSKH.limiter(shaper, :sum_power, 0)) ≈ repeat(min.(r, 1), 2) rtol = 0.01
        solid_state = PSKH.rapp(shaper, :sum_power, 0; smoothness = 1)
        @test amplified(solid_state) ≈ repeat(r ./ hypot.(1, r), 2) rtol = 0.01
        tube = PSKH.saleh(shaper, "sum_power", 0; phase_alpha = 1, phase_beta = 2)
        @test amplified(tube) ≈ repeat(@.(r / (1 + r^2) * cis(r^2 / (1 + 2r^2))), 2) rtol = 0.01

        linear = PSKH.limiter(shaper, :per_antenna, 20; peak_reducer = reducer)
        @test PSKH.gains(linear) ≈ [1, 1]
        @test PSKH.output_backoff_db(linear) ≈ 20 atol = 0.05
        @test_throws DimensionMismatch PSKH.process(linear, ones(3, 4))
    end

    @testset "an amplifier for samples has their gains at any scale" begin
        samples = 1000 * [cis(k) * (1 + k % 2) for _ in 1:2, k in 1:100]
        own = PSKH.limiter(samples, :per_antenna, 0)
        @test PSKH.gains(own) ≈ fill((1 + 2 * sqrt(2.5)) / 5, 2)
        @test PSKH.gains(sent(PSKH.saleh(samples, :sum_power, 3))) == PSKH.gains(PSKH.saleh(samples, :sum_power, 3))
        @test_throws PSKH.Error PSKH.measure(shaper; amplifier = own)
    end

    @testset "mistakes are exceptions" begin
        @test_throws ArgumentError PSKH.PeakReducer(shaper; evm_db = -20, code_rate = 1 / 3)
        @test_throws ArgumentError PSKH.PeakReducer(shaper; evm_db = 0)
        @test_throws DimensionMismatch reduce(reducer, zeros(3, 10))
    end
end
