namespace RobustBO.Auto

open System
open RobustBO.Numerics

/// How far one simulator's calls have reached in each direction of z, at one design. A model's variance cannot tell of a crash,
/// a cliff or a second branch that no call has met. But a region that holds the half-space d·z > ρ holds every call beyond ρ.
[<NoEquality; NoComparison>]
type Coverage =
    {
        Simulator: int
        /// The unit vector along which each random input rises fastest: its row of the Cholesky factor.
        Axes: float[][]
        /// An orthonormal basis of the z that reach the simulator.
        Basis: float[][]
        /// The z of its calls at the design, or near it.
        Reached: float[][]
        /// The indices of the calls that were made near the design, and whether one of them was made at a neighbour.
        Nearby: int[]
        IsVisited: bool
        /// The cheaper simulators that its models rest on. In a plane they go round the circle, and leave it the four corners.
        Guides: int[]
    }

module Coverage =
    /// Up to this many dimensions, every direction is covered. Above it, each input's own tails and the design points are.
    [<Literal>]
    let Coverable = 3

    /// A call covers the directions whose cosine with it is at least this, so that eight cover a circle.
    [<Literal>]
    let private Cone = 0.91

    /// A call counts for a design whose inputs differ from its own by at most this share of their ranges.
    [<Literal>]
    let Reach = 0.2

    /// Calls exactly on the axes would repeat values, which would pass for a plateau.
    [<Literal>]
    let private Jitter = 0.02

    let private unit (z: float[]) : float[] option =
        match sqrt (Lanes.inner z z) with
        | size when size > 1e-300 && size < infinity -> Some(z |> Array.map (fun value -> value / size))
        | _ -> None

    let private combine (vectors: float[][]) (weights: float[]) : float[] =
        let sum = Array.zeroCreate vectors[0].Length
        Array.iter2 (fun weight (vector: float[]) -> Lanes.addScaled weight (Span vector) (Span sum)) weights vectors
        sum

    let private project (basis: float[][]) (z: float[]) : float[] =
        basis |> Array.map (Lanes.inner z) |> combine basis

    let private orthonormal (vectors: float[][]) : float[][] =
        let add (basis: float[][]) (vector: float[]) =
            let rest = if basis.Length = 0 then vector else Array.map2 (-) vector (project basis vector)

            if Lanes.inner rest rest > 1e-4 then
                Array.append basis (Option.toArray (unit rest))
            else
                basis

        Array.fold add [||] vectors

    /// The z at which the simulator gets some random inputs at this design, if there is one. Each input gives its place t along
    /// its own axis, and z is the least solution of axes·z = t.
    let private inverse (inputsAt: float[][] -> float[][]) (axes: (int * float[])[]) : float[] -> float[] option =
        let places, vectors = [| -CrossEntropy.Farthest .. 0.125 .. CrossEntropy.Farthest |], Array.map snd axes

        let tables =
            axes
            |> Array.map (fun (i, axis) ->
                places |> Array.map (fun t -> Array.map ((*) t) axis) |> inputsAt |> Array.map (Array.item i))

        let gram =
            Matrix.init axes.Length axes.Length (fun i j -> Lanes.inner vectors[i] vectors[j] + (if i = j then 1e-9 else 0.0))

        let isFactored = Triangular.tryCholesky 1 gram

        // A bounded input never gets to a value beyond its table, and an unbounded one is taken as just getting there.
        let place (table: float[]) (value: float) =
            let beyond (k: int) (inner: int) =
                if abs (table[k] - table[inner]) > 1e-6 * abs (table[k] - table[table.Length / 2]) then
                    places[k]
                else
                    nan

            match table |> Array.tryFindIndex (fun entry -> entry >= value) with
            | Some 0 -> beyond 0 1
            | Some k -> places[k] - 0.125 * (table[k] - value) / (table[k] - table[k - 1])
            | None -> beyond (table.Length - 1) (table.Length - 2)

        fun inputs ->
            let ts = axes |> Array.mapi (fun k (i, _) -> place tables[k] inputs[i])

            (if isFactored then Some(combine vectors (Triangular.solveSymmetric gram ts)) else None)
            |> Option.filter (fun z -> Array.forall2 (fun axis t -> abs (Lanes.inner axis z - t) < 0.1) vectors ts)

    /// A call counts at the z that gives its random inputs at this design, if its other inputs are within reach. Where the design
    /// reaches the simulator only as x + u, that is the very same call.
    let make (plan: Plan) (counts: Call -> bool) (calls: Call[]) (x: float[]) (simulator: int) : Coverage =
        let problem, origin = plan.Problem, Array.zeroCreate plan.Problem.Uncertain
        let inputsOf = Points.inputs problem.Simulators[simulator] >> Array.transpose
        let inputsAt, median = Points.at problem x >> inputsOf, Points.over problem (Sample.origin origin.Length).Z 1

        let axes =
            Array.init (origin.Length + 1) (fun i -> if i = 0 then origin else Array.updateAt (i - 1) 1e-3 origin)
            |> inputsAt
            |> Array.transpose
            |> Array.mapi (fun i values ->
                values[1..] |> Array.map (fun v -> v - values[0]) |> unit |> Option.map (fun axis -> i, axis))
            |> Array.choose id

        let locate, typical =
            lazy (if axes.Length = 0 then (fun _ -> Some origin) else inverse inputsAt axes), (inputsOf (median x))[0]

        let all = Array.init typical.Length id

        let offset (among: int[]) (inputs: float[]) =
            let both = Region.scale plan.Regions[simulator] true [| inputs; typical |]
            among |> Array.fold (fun most i -> max most (abs (both[i, 0] - both[i, 1]))) 0.0

        let placeOf (call: Call) =
            let fixedOffset = offset (Array.except (Array.map fst axes) all) call.Inputs
            let isKnown = call.Design.Length = x.Length && call.Purpose <> Purpose.Imported
            let distance = if isKnown then offset all (inputsOf (median call.Design)).[0] else fixedOffset
            let own = Some call.Z |> Option.filter (fun z -> isKnown && z.Length = origin.Length && distance <= Reach)

            let located =
                if fixedOffset > Reach || (distance = 0.0 && own.IsSome) then
                    None
                else
                    locate.Value call.Inputs

            Option.orElse own located |> Option.map (fun z -> z, distance)

        let places =
            [| for index, call in Array.indexed calls do
                   if call.Simulator = simulator && counts call then
                       yield! placeOf call |> Option.toArray |> Array.map (fun (z, distance) -> index, z, distance) |]

        let basis = axes |> Array.map snd |> orthonormal

        { Simulator = simulator
          Axes = Array.map snd axes
          Basis = basis
          Reached = places |> Array.map (fun (_, z, _) -> z)
          Nearby =
            [| for index, _, distance in places do
                   if distance <= Reach then
                       index |]
          IsVisited = places |> Array.exists (fun (_, _, distance) -> distance <= Descent.Near)
          Guides = [||] }

    let guidedBy (guides: int[]) (coverage: Coverage) : Coverage =
        if coverage.Basis.Length = 2 then { coverage with Guides = guides } else coverage

    let ofModels (models: Models) (counts: Call -> bool) (calls: Call[]) (x: float[]) (simulator: int) : Coverage =
        make models.Plan counts calls x simulator |> guidedBy (Models.guides models simulator)

    /// Both tails of each input.
    let tails (coverage: Coverage) : float[][] =
        Array.append coverage.Axes (coverage.Axes |> Array.map (Array.map (~-)))

    /// The directions to cover, given the centres of the regions that are known.
    let directions (coverage: Coverage) (centres: float[][]) : float[][] =
        let basis = coverage.Basis
        let steps = [| -2.0 .. 2.0 |]

        let others =
            match basis.Length with
            | 0 -> [||]
            | rank when rank > Coverable -> centres |> Array.map (Array.truncate basis[0].Length >> project basis)
            | rank ->
                Array.init (pown steps.Length rank) (fun k ->
                    Array.init rank (fun i -> steps[k / pown steps.Length i % steps.Length]))
                |> Array.map (combine basis)

        Array.append (tails coverage) (Array.choose unit others)

    /// ρ, the farthest that a call has gone in that direction.
    let reach (coverage: Coverage) (direction: float[]) : float =
        coverage.Reached |> Array.fold (fun farthest z -> max farthest (Lanes.inner direction z)) 0.0

    /// Whether a call lies near the ray of a direction, well out along it. Beyond a plane few do, and none need.
    let isFaced (coverage: Coverage) (direction: float[]) : bool =
        let farthest = reach coverage direction

        let faces (z: float[]) =
            Lanes.inner direction z >= max (farthest / 2.0) (Cone * sqrt (Lanes.inner z z))

        coverage.Basis.Length >= Coverable || coverage.Reached |> Array.exists (project coverage.Basis >> faces)

    /// The point at which a call most lowers the sum of squared distances from all the points to their nearest calls, in the
    /// coordinates that reach the simulator.
    let largestGap (coverage: Coverage) (points: float[][]) : float[] =
        let seen (z: float[]) =
            coverage.Basis |> Array.map (fun axis -> Lanes.inner axis z[.. axis.Length - 1])

        let calls, places = Array.map seen coverage.Reached, Array.map seen points

        let gaps =
            places
            |> Array.map (fun here -> calls |> Array.map (LatinHypercube.squaredDistance here) |> Array.fold min 1e6)

        let gain (candidate: float[]) =
            Array.map2 (fun here gap -> max 0.0 (gap - LatinHypercube.squaredDistance here candidate)) places gaps
            |> Array.sum

        points[(Ranking.largest 1 (Array.map gain places))[0]]

    /// The z of a call that covers the least covered of some directions, until a region that hides there has at most that
    /// probability. In many dimensions a typical z is long, so the call takes other such directions too if they are unrelated.
    let probe (random: RandomStream) (coverage: Coverage) (tolerated: float) (directions: float[][]) : float[] option =
        let needed, rank = Problem.beta tolerated, coverage.Basis.Length
        // It goes as far as the inputs' tails have gone, so that it need not be made again when less is tolerated.
        let radius =
            max
                (needed / Cone)
                (tails coverage |> Array.fold (fun least tail -> min least (reach coverage tail)) CrossEntropy.Farthest)

        let most = 1 + int (4.0 * float (rank - 1) / (radius * radius))

        let add (chosen: float[] list) (direction: float[]) =
            if chosen.Length < most && chosen |> List.forall (fun other -> abs (Lanes.inner other direction) < 0.05) then
                direction :: chosen
            else
                chosen

        let uncovered =
            directions
            |> Array.map (fun direction -> reach coverage direction, random.NextUniform(), direction)
            |> Array.filter (fun (reached, _, _) -> reached < needed)
            |> Array.sortBy (fun (reached, tie, _) -> Math.Round(reached, 1), tie)
            |> Array.map (fun (_, _, direction) -> direction)

        let covers (z: float[]) (direction: float[]) = Lanes.inner z direction >= needed

        // The eight corners of a cube cover a sphere, and take no input further than its own tail.
        let corner (direction: float[]) =
            coverage.Basis
            |> Array.map (fun axis ->
                Math.CopySign(needed + 5.0 * Jitter, Lanes.inner axis direction + Jitter * random.NextNormal()))
            |> combine coverage.Basis

        if uncovered.Length = 0 then
            None
        else
            (if rank > Coverable then
                 Array.fold add [] uncovered |> fun chosen -> combine (Array.ofList chosen) (Array.create chosen.Length radius)
             else
                 uncovered
                 |> Array.map (
                     if (rank < Coverable && coverage.Guides.Length = 0) || directions = tails coverage then
                         Array.map ((*) radius)
                     else
                         corner
                 )
                 |> Array.maxBy (fun z -> covers z uncovered[0], (Array.filter (covers z) uncovered).Length))
            |> Array.map (fun value -> value + Jitter * random.NextNormal())
            |> Some

    /// The calls that cover some directions, one after another.
    let probes (random: RandomStream) (coverage: Coverage) (tolerated: float) (directions: float[][]) : float[][] =
        coverage
        |> Array.unfold (fun known ->
            probe random known tolerated directions
            |> Option.map (fun z -> z, { known with Reached = Array.append known.Reached [| z |] }))
