using PSKH
using Test

include("coverage.jl")
include("../examples/link.jl")

@testset "PSKH" begin
    @testset "the example's link has the reference SER" begin
        # The run stops at ±10 %, which is two standard errors.
        @test isapprox(rates.ser, 0.0105; rtol = 0.2)
        @test rates.ser_low < rates.ser < rates.ser_high
    end

    @testset "a burst comes back through a channel" begin
        symbols = [(37 * k * k + k ÷ 3) % 64 for k in 1:200]
        H = ComplexF32[1 0.2im 0; 0 1 0.3; 0.1 0 1im; 0.5 0.5 0]
        for shaper in (PSKH.rrc(points), PSKH.sinc2(points), PSKH.t2(points), modulator)
            observations = PSKH.demodulate(shaper, H * PSKH.modulate(shaper, symbols))
            @test PSKH.detect(PSKH.default_detector(shaper), observations, H) == symbols
        end
    end

    @testset "a file gives a constellation back" begin
        path = joinpath(mktempdir(), "code.pskh")
        PSKH.save(path, points)
        @test PSKH.coordinates(PSKH.load(path)) == PSKH.coordinates(points)
        @test PSKH.labels(PSKH.load(path)) == PSKH.labels(points)
        @test isapprox(PSKH.d_min(PSKH.constellation([1 im -1 -im])), sqrt(2))
    end

    @testset "mistakes are exceptions" begin
        @test_throws PSKH.Error PSKH.pm(3, 63)
        @test_throws PSKH.Error PSKH.modulate(modulator, [64])
        @test_throws PSKH.Error PSKH.modulate(modulator, [-1])
        @test_throws DimensionMismatch PSKH.detect(detector, zeros(2, 10), ones(3, 3))
    end

    @testset "handles go in any order" begin
        code = PSKH.papsk(2, 16)
        shaper = PSKH.rrc(code)
        twin = copy(shaper)
        close(code)
        close(code)
        finalize(shaper)
        GC.gc()
        @test !isopen(shaper)
        @test_throws ArgumentError PSKH.fingerprint(code)
        @test size(PSKH.modulate(twin, [0, 15]), 1) == 2
    end
end

include("links.jl")

const TOPICS = split("""
    arguments values serialization constellations pulses peaks channels bursts streams receivers packets codes
    analysis frames simulations threads interrupts
    """)

# Arguments name the topics to run, in place of all.
@testset verbose = true "topics" begin
    foreach(topic -> include("$topic.jl"), isempty(ARGS) ? TOPICS : ARGS)
end
isempty(ARGS) && test_coverage()
