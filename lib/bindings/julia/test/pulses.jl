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
        peak = PSKH.delay(shaper) + 1
        @test waveform[:, peak-2:peak+2] ≈ PSKH.coordinates(code)[:, 6] * taps' / sqrt(sum(abs2, taps))
    end

    @testset "any form of the taps gives the same modulator" begin
        for form in (Float32.(taps), taps', hcat(taps), complex.(taps), view(repeat(taps; inner = 2), 1:2:10))
            @test own(form) == shaper
            @test hash(own(form)) == hash(shaper)
        end
        @test own(reverse(taps)) != shaper
    end

    @testset "the taps travel, and are not shown" begin
        @test sent(PSKH.Link(shaper)) == PSKH.Link(sent(shaper))
        @test length(repr(PSKH.from_pulse(code, exp.(-(-3:0.25:3) .^ 2); samples_per_symbol = 4))) < 140
    end

    @testset "mistakes are exceptions" begin
        @test_throws PSKH.Error own(Float64[])
        @test_throws PSKH.Error own([1, NaN])
        @test_throws ArgumentError own([1, 0.5im])
        @test_throws DimensionMismatch own(ones(2, 3))
        @test_throws UndefKeywordError PSKH.from_pulse(code, taps)
    end
end
