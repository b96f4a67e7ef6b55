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
    arguments values serialization constellations pulses peaks hardware channels bursts streams receivers packets codes
    analysis frames layers simulations threads interrupts
    """)

# Arguments name the topics to run, in place of all.
@testset verbose = true "topics" begin
    foreach(topic -> include("$topic.jl"), isempty(ARGS) ? TOPICS : ARGS)
end
isempty(ARGS) && test_coverage()
