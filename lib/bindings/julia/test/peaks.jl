@testset "peak reduction" begin
    shaper = PSKH.si(code; samples_per_symbol = 4)
    reducer = PSKH.PeakReducer(shaper; evm_db = -30)
    symbols = [(37 * k * k + k ÷ 3) % 16 for k in 1:500]

    @testset "a burst loses its peaks and comes back" begin
        waveform = PSKH.modulate(shaper, symbols)
        reduced = reduce(reducer, waveform)
        @test size(reduced) == size(waveform)
        @test 4 * maximum(sum(abs2, reduced; dims = 1)) < 10^0.07 < 4 * maximum(sum(abs2, waveform; dims = 1))
        @test -30.5 < PSKH.evm_db(reducer) <= -30
        H = [1 0.2im; 0.3 1]
        @test PSKH.detect(shaper, PSKH.demodulate(shaper, H * reduced), H * PSKH.gain(reducer)) == symbols
    end

    @testset "a simulation with a reducer travels" begin
        link = PSKH.simulation(shaper, PSKH.rayleigh(2); peak_reducer = reducer)
        set!(link, :simulation_set_max_frames, 20)
        @test occursin("peak_reducer arrangement=sum_power evm_db=-30", description(link))
        @test PSKH.simulate(sent(link), 3) == PSKH.simulate(link, 3)
    end

    @testset "mistakes are exceptions" begin
        @test_throws PSKH.Error PSKH.PeakReducer(PSKH.si(code; samples_per_symbol = 2))
        @test_throws ArgumentError PSKH.PeakReducer(shaper; arrangement = :both)
        @test_throws ArgumentError PSKH.PeakReducer(shaper; evm_db = 0)
        @test_throws DimensionMismatch reduce(reducer, zeros(3, 10))
    end
end
