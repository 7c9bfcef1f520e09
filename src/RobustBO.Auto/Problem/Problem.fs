namespace RobustBO.Auto

open RobustBO.Numerics

/// One array for each quantity, with an entry for each point. In a table: the design, the uncertain inputs, then the outputs.
type Columns = float[][]

/// A known formula of some of a table's columns.
[<NoEquality; NoComparison>]
type Formula = { Uses: int[]; Compute: System.Action<Columns, int, float[]> }

[<NoEquality; NoComparison>]
type Simulator =
    {
        Inputs: Formula[]
        /// The inputs that it gets in place of these, as when a deck rounds them. The models learn from those.
        Given: System.Func<float[], float[]>
        /// The columns of its outputs.
        Outputs: int[]
        /// The columns of each of those that is a vector.
        Vectors: int[][]
        /// The simulator of which it is a cheaper version. No formula uses its outputs then.
        Approximates: int option
        Cost: float
        IgnoresFailures: bool
        MeasurementNoise: bool
    }

/// What is minimised of the objective's law.
[<RequireQualifiedAccess>]
type Statistic =
    | Mean
    | Quantile of probability: float
    | MeanPlus of sds: float

/// Constraints that must hold together with probability 1 − α.
[<NoComparison>]
type Target = { Constraints: int[]; Alpha: float }

/// v = a(x, u), y = S(v), g = h(x, u, y), where only S is unknown. A design is a point of the unit box, and u is a function of
/// the design and of independent standard normals z.
[<NoEquality; NoComparison>]
type Problem =
    {
        /// For each coordinate of a design, its allowed values; empty where all are.
        Levels: float[][]
        /// For each coordinate, whether its levels are a catalogue's rows: they have no order, and nothing lies between them.
        Unordered: bool[]
        /// The design variables, in the user's units.
        DesignAt: System.Func<float[], float[]>
        Designs: int
        Uncertain: int
        /// From columns of z, and then the design variables, to columns of u.
        Laws: System.Func<Columns, System.Func<float[], Columns>>
        Simulators: Simulator[]
        /// Turned to be minimised.
        Objective: Formula
        Statistic: Statistic
        Constraints: Formula[]
        Targets: Target[]
        /// The α of whatever has no target of its own.
        Alpha: float
    }

/// What an ablation can switch off, beside the parts that have settings of their own.
type Part =
    | None = 0
    | Crashes = 1
    | Plateaus = 2
    | Jumps = 3
    | Scatter = 4
    | Screening = 5
    | TrustRegion = 6
    | Early = 7
    | LastChance = 8

[<NoEquality; NoComparison>]
type Settings =
    {
        /// The likeliest of these is chosen for each output.
        Families: Family[]
        Warps: bool
        /// Whether margins follow the errors of earlier forecasts.
        Inflation: bool
        /// Whether a yes needs calls at the design.
        Confirmation: bool
        Without: Part
        Confidence: float
        /// The optimality gap below which a run ends.
        Tolerance: float
        AuditSamples: int
        Starts: int
        LocalEvaluations: int
        Seed: int64
        Threads: int
    }

module Formula =
    let evaluate (formula: Formula) (table: Columns) (count: int) : float[] =
        let result = Array.zeroCreate count
        formula.Compute.Invoke(formula.Uses |> Array.map (fun column -> table[column]), count, result)
        result

module Problem =
    /// The columns before the outputs.
    let variables (problem: Problem) : int = problem.Designs + problem.Uncertain

    let width (problem: Problem) : int =
        variables problem + (problem.Simulators |> Array.sumBy _.Outputs.Length)

    /// The columns of the vector that holds a column; none if that is a number of its own.
    let vectorAt (problem: Problem) (column: int) : int[] =
        problem.Simulators
        |> Array.tryPick (_.Vectors >> Array.tryFind (fun vector -> vector[0] <= column && column <= Array.last vector))
        |> Option.defaultValue [||]

    /// The columns of the outputs that a formula uses. A vector's first column stands for all of it.
    let outputsOf (problem: Problem) (formula: Formula) : int[] =
        let outputs, least = ResizeArray(), variables problem
        let mutable vector = [||]

        for column in formula.Uses do
            if column >= least && not (vector.Length > 0 && vector[0] <= column && column <= Array.last vector) then
                vector <- vectorAt problem column
                let first = if vector.Length = 0 then column else vector[0]

                if not (outputs.Contains first) then
                    outputs.Add first

        outputs.ToArray()

    /// The objective, then the constraints.
    let formulas (problem: Problem) : Formula[] =
        Array.append [| problem.Objective |] problem.Constraints

    /// The simulator whose outputs one gives or approximates.
    let rec finest (problem: Problem) (simulator: int) : int =
        problem.Simulators[simulator].Approximates |> Option.fold (fun _ -> finest problem) simulator

    /// What turns a column of the finest simulator into that of one which approximates it.
    let columnOffset (problem: Problem) (simulator: int) : int =
        problem.Simulators[simulator].Outputs[0] - problem.Simulators[finest problem simulator].Outputs[0]

    /// The columns of a simulator's outputs that some formula uses, itself or in a finer version. The others need no model.
    let usedOutputs (problem: Problem) (simulator: int) : int[] =
        let own, offset = problem.Simulators[simulator].Outputs, columnOffset problem simulator

        formulas problem
        |> Array.collect (outputsOf problem >> Array.map ((+) offset))
        |> Array.filter (fun column -> own[0] <= column && column <= Array.last own)
        |> Array.distinct
        |> Array.sort

    /// The simulators whose calls can teach the models.
    let calledSimulators (problem: Problem) : int[] =
        Array.init problem.Simulators.Length id |> Array.filter (usedOutputs problem >> Array.isEmpty >> not)

    /// Those whose outputs the formulas use. Only they can verify a design.
    let usedSimulators (problem: Problem) : int[] =
        calledSimulators problem |> Array.filter (fun simulator -> problem.Simulators[simulator].Approximates.IsNone)

    /// A simulator, and those that approximate it.
    let fidelities (problem: Problem) (simulator: int) : int[] =
        Array.init problem.Simulators.Length id |> Array.filter (fun other -> finest problem other = simulator)

    /// The uncertain inputs that these formulas read directly.
    let uncertainOf (problem: Problem) (formulas: Formula[]) : int[] =
        formulas
        |> Array.collect _.Uses
        |> Array.map (fun column -> column - problem.Designs)
        |> Array.filter (fun i -> i >= 0 && i < problem.Uncertain)
        |> Array.distinct
        |> Array.sort

    let isDiscrete (problem: Problem) : bool =
        problem.Levels |> Array.exists (Array.isEmpty >> not)

    /// β = −Φ⁻¹(α), and 0 for an α above a half.
    let beta (alpha: float) : float = max 0.0 -(Normal.quantile alpha)

    /// The smallest α.
    let rarest (problem: Problem) : float =
        if problem.Targets.Length = 0 then
            problem.Alpha
        else
            problem.Targets |> Array.map _.Alpha |> Array.min

    let hasRows (problem: Problem) : bool = Array.contains true problem.Unordered

    /// The second design with the rows of the first.
    let keepingRows (problem: Problem) (x: float[]) (other: float[]) : float[] =
        Array.map3 (fun isRow own value -> if isRow then own else value) problem.Unordered x other

    /// In the unit box, where any two rows of a catalogue are 1 apart.
    let distance (problem: Problem) (x: float[]) (other: float[]) : float =
        let kept = keepingRows problem x other
        Point.distance x kept + (if Point.same kept other then 0.0 else 1.0)

    /// The discrete coordinates of a design.
    let levelsOf (problem: Problem) (x: float[]) : float[] =
        x |> Array.mapi (fun i value -> if problem.Levels[i].Length = 0 then 0.0 else value)

    /// The nearest allowed design.
    let snap (problem: Problem) (x: float[]) : float[] =
        (problem.Levels, x)
        ||> Array.map2 (fun levels value ->
            let above = System.Array.BinarySearch(levels, value) |> fun place -> max place ~~~place

            if levels.Length = 0 then
                value
            else
                levels[max 0 (above - 1) .. above] |> Array.minBy (fun l -> abs (l - value)))

    /// The columns of the variables at one design, given the laws prepared for that many points.
    let table (problem: Problem) (laws: System.Func<float[], Columns>) (count: int) (x: float[]) : Columns =
        let design = problem.DesignAt.Invoke x
        Array.append (design |> Array.map (Array.create count)) (laws.Invoke design)

    /// The variables at one design and one z.
    let row (problem: Problem) (x: float[]) (z: float[]) : float[] =
        let laws = problem.Laws.Invoke(Array.init problem.Uncertain (fun i -> [| z[i] |]))
        table problem laws 1 x |> Array.map Array.head

    let inputsAt (simulator: Simulator) (row: float[]) : float[] =
        let table = Array.map Array.singleton row
        simulator.Given.Invoke(simulator.Inputs |> Array.map (fun input -> (Formula.evaluate input table 1)[0]))

module Settings =
    let has (part: Part) (settings: Settings) : bool = settings.Without <> part

    let random (settings: Settings) (purpose: string) (step: int) : RandomStream =
        RandomStream(settings.Seed, purpose, step)

    /// κ, the standard deviations of the models' error that the confidence stands for.
    let caution (settings: Settings) : float = Normal.quantile settings.Confidence
