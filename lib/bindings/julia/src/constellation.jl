"Points of least Coulomb potential. On another machine a seed may give other points."
pm(antennas, points; seed = 1) = design(C.PSKH_DESIGN_PM, antennas, points, seed)

function design(method, antennas, points, seed)
    return with_temporary(C.pskh_designer_create, Designer) do designer
        check(C.pskh_designer_set_seed(designer, seed))
        Constellation() do out
            cancellable() do progress, context
                check(C.pskh_designer_set_progress(designer, progress, context))
                C.pskh_constellation_create_designed(out, method, antennas, points, designer)
            end
        end
    end
end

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

const FEW_POINTS = 4096 # whose distances take no time worth a task

"The least distance between two points."
function d_min(code::Constellation)
    distance = Ref{Cdouble}(0)
    search() = with_copy(points -> check(C.pskh_constellation_d_min(points, distance)), code)
    C.pskh_constellation_points(code) <= FEW_POINTS ? search() : in_background(search)
    return distance[]
end
