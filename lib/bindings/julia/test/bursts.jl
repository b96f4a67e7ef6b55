resident_mebibytes() =
    parse(Int, split(read("/proc/self/statm", String))[2]) * ccall(:getpagesize, Cint, ()) / 2^20

function growth_in_mebibytes(work, calls)
    work()
    before = resident_mebibytes()
    return maximum(_ -> (work(); resident_mebibytes()), 1:calls) - before
end

@testset "whole bursts" begin
    symbols = [(7 * k * k + k ÷ 3) % 16 for k in 1:2000]

    @testset "I serves as H" begin
        for shaper in (PSKH.t2(code), PSKH.si(code))
            detector = PSKH.default_detector(shaper)
            observations = PSKH.demodulate(shaper, PSKH.modulate(shaper, symbols))
            @test PSKH.detect(detector, observations, I) == symbols
            @test PSKH.detect(detector, 2im * observations, 2im * I) == symbols
            @test_throws DimensionMismatch PSKH.detect(detector, observations[2:end, :], I)
        end
    end

    @testset "a stream in progress is neither heeded nor disturbed" begin
        shaper = PSKH.si(code)
        whole = PSKH.modulate(shaper, symbols)
        start = PSKH.process!(shaper, symbols[1:500])
        @test PSKH.modulate(shaper, symbols) == whole
        @test [start PSKH.process!(shaper, symbols[501:end])] == whole[:, 1:(8 * length(symbols))]
        @test size(PSKH.modulate(shaper, Int[])) == (2, 0)
    end

    @testset "NaN gives one warning" begin
        @test_logs (:warn, r"NaN") PSKH.detect(PSKH.ml(PSKH.rrc(code)), fill(NaN, 2, 2000), I)
    end

    Sys.islinux() && @testset "loops run in constant memory" begin
        detector_mebibytes = 2.1 # for this modulator
        observations = ones(3, 20)
        detector = PSKH.default_detector(modulator)
        with_channel() = set!(copy(detector), :detector_set_channel, ones(ComplexF32, 3, 3), 3)
        @test growth_in_mebibytes(() -> PSKH.detect(detector, observations, I), 300) < 20
        @test growth_in_mebibytes(() -> PSKH.detect(with_channel(), observations, I), 600) < 130 * detector_mebibytes
    end
end
