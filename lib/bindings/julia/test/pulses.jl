@testset "own pulses" begin
    taps = [1, 3, 9, 4, 2]
    own(values) = PSKH.from_pulse(code, values; samples_per_symbol = 2)
    shaper = own(taps)

    @testset "taps come from a table" begin
        path = joinpath(mktempdir(), "taps.csv")
        write(path, "n,tap\n0,1\n1,3\n2,9\n3,4\n4,2\n")
        @test PSKH.load_taps(path) == taps
    end

    @testset "one symbol is its point on the taps" begin
        waveform = PSKH.modulate(shaper, [5])
        peak = C.pskh_modulator_delay(shaper) + 1
        @test waveform[:, peak-2:peak+2] ≈ PSKH.coordinates(code)[:, 6] * taps' / sqrt(sum(abs2, taps))
    end

    @testset "a burst comes back through a Gaussian pulse" begin
        gaussian = PSKH.from_pulse(code, exp.(-2 * (π * 0.3 * (-3:0.25:3)) .^ 2 / log(2)); samples_per_symbol = 4)
        symbols = [(37 * k * k + k ÷ 3) % 16 for k in 1:200]
        H = [1 0.2im; 0.3 1]
        observations = PSKH.demodulate(gaussian, H * PSKH.modulate(gaussian, symbols))
        @test PSKH.detect(PSKH.default_detector(gaussian), observations, H) == symbols
        @test length(repr(gaussian)) < 140
    end

    @testset "any form of the taps gives the same modulator" begin
        for form in (Float32.(taps), taps', hcat(taps), complex.(taps), view(repeat(taps; inner = 2), 1:2:10))
            @test own(form) == shaper
            @test hash(own(form)) == hash(shaper)
        end
        @test own(reverse(taps)) != shaper
    end

    @testset "the taps are copied, and travel" begin
        values = Float64.(taps)
        link = PSKH.simulation(own(values), PSKH.rayleigh(2))
        set!(link, :simulation_set_max_frames, 20)
        reverse!(values)
        @test description(sent(link)) == description(link)
        @test PSKH.simulate(sent(link), 3) == PSKH.simulate(link, 3)
        @test PSKH.modulate(sent(shaper), 0:15) == PSKH.modulate(shaper, 0:15)
    end

    @testset "mistakes are exceptions" begin
        @test_throws PSKH.Error own([1, 1, 1, 1])
        @test_throws PSKH.Error own(Float64[])
        @test_throws PSKH.Error own([1, NaN])
        @test_throws ArgumentError own([1, 0.5im])
        @test_throws DimensionMismatch own(ones(2, 3))
        @test_throws UndefKeywordError PSKH.from_pulse(code, taps)
    end
end
