@testset "a coded link, through the C API" begin
    ldpc = PSKH.Code(out -> PSKH.C.pskh_code_create_nr_ldpc(out, 100, 200))
    link = PSKH.simulation(PSKH.rrc(code), PSKH.awgn(2))
    set!(link, :simulation_set_code, ldpc, PSKH.C.PSKH_INTERLEAVER_RANDOM, 2)
    set!(link, :simulation_set_max_frames, 20)
    @test [rates.block_errors for rates in PSKH.simulate.(link, [-5, 10])] == [20, 0]
    @test PSKH.simulate(sent(link), 2) == PSKH.simulate(link, 2)
    @test startswith(repr(PSKH.simulate(link, -5)), "BLER 1.0 (")
end
