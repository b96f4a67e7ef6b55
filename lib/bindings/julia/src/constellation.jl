"Points of least Coulomb potential. On another machine a seed may give other points."
pm(antennas, points; seed = 1) =
    Constellation(out -> C.pskh_constellation_create_pm(out, antennas, points, seed))

"A code of the built-in catalogue, which is the same on every machine. Revision 0 is the newest."
catalog(antennas, points; revision = 0) =
    Constellation(out -> C.pskh_constellation_create_catalog(out, antennas, points, revision))

"Per-antenna PSK with Gray labels."
papsk(antennas, points) = Constellation(out -> C.pskh_constellation_create_papsk(out, antennas, points))

"Per-antenna QAM with Gray labels."
qam(antennas, points) = Constellation(out -> C.pskh_constellation_create_qam(out, antennas, points))

"Your own points, one in each column."
function constellation(columns::AbstractMatrix)
    values = Matrix{ComplexF64}(columns)
    return Constellation() do out
        C.pskh_constellation_create(out, size(values, 1), size(values, 2), values, C_NULL)
    end
end

"Reads a constellation file. Give `antennas` if the file does not show their number."
load(path::AbstractString; antennas = 0) = Constellation(out -> C.pskh_constellation_load(out, path, antennas))

"Writes points and labels exactly, and replaces the file in one step."
save(path::AbstractString, code::Constellation) = check(C.pskh_constellation_save(code, path))

"The points, one in each column. Symbol `s` is column `s + 1`."
function coordinates(code::Constellation)
    count = C.pskh_constellation_points(code)
    values = Matrix{ComplexF64}(undef, Int(C.pskh_constellation_antennas(code)), Int(count))
    check(C.pskh_constellation_coordinates(code, values, count))
    return values
end

"The label of each point. Its most significant bit is sent first."
function labels(code::Constellation)
    values = Vector{UInt32}(undef, Int(C.pskh_constellation_points(code)))
    check(C.pskh_constellation_labels(code, values, length(values)))
    return values
end

"A number that is equal for equal points and labels."
fingerprint(code::Constellation) = C.pskh_constellation_fingerprint(code)

"The least distance between two points."
function d_min(code::Constellation)
    distance = Ref{Cdouble}(0)
    check(C.pskh_constellation_d_min(code, distance))
    return distance[]
end
