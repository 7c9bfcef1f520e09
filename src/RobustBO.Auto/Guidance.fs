/// The opening of a search that has cheaper simulators. A fine call teaches the bias only near itself, so they search alone, as
/// if they had no bias. The fine simulator is then called where they have led, and from there each call goes by worth for cost.
module RobustBO.Auto.Guidance

/// The cheaper simulators may be of no use, so alone they spend no more than this many fine calls would.
[<Literal>]
let private Stake = 3.0

/// The fine calls that are kept beside a verification's, to learn the bias at the design.
[<Literal>]
let private Calibrating = 3

/// The problem in which each of those simulators' outputs are taken from its guide.
let private substituted (problem: Problem) (pairs: (int * int)[]) : Problem =
    let moved (column: int) =
        pairs
        |> Array.tryFind (fun (fine, _) ->
            let own = problem.Simulators[fine].Outputs in own[0] <= column && column <= Array.last own)
        |> Option.fold (fun _ (_, guide) -> column + Problem.columnOffset problem guide) column

    let reading (formula: Formula) =
        { formula with Uses = Array.map moved formula.Uses }

    { problem with
        Objective = reading problem.Objective
        Constraints = Array.map reading problem.Constraints
        Simulators = problem.Simulators |> Array.map (fun simulator -> { simulator with Approximates = None }) }

/// The calls that a simulator and its guide will owe at a design, if the bias is soon learned and one limit binds.
let private kept (run: RunState) (x: float[]) (fine: int, guide: int) : int[] =
    let coverage = Coverage.make run.Plan (fun _ -> true) run.Calls x fine |> Coverage.guidedBy [| guide |]
    let tolerated = Verification.unseenInVerdict (Problem.rarest run.Plan.Problem)

    let probes =
        Coverage.probes (Settings.random run.Plan.Settings "probe" 0) coverage tolerated (Coverage.directions coverage [||])

    Array.append
        (Array.create (probes.Length + EdgeTests.Fewest + Calibrating) fine)
        (coverage.Guides |> Array.collect (Array.create (2 * probes.Length)))

/// The likeliest failure of the limit that costs the incumbent most; the median if it has none.
let private criticalPoint (models: Models) (incumbent: Sqp.Result) : float[] =
    (Descent.local models 0.0 Descent.Draws incumbent.Point).Tails
    |> Array.indexed
    |> Array.sortByDescending (fun (limit, _) -> Array.tryItem limit incumbent.Prices)
    |> Array.tryPick (fun (_, region) -> Array.tryHead region.DesignPoints)
    |> Option.fold (fun _ point -> point.Centre) (Array.zeroCreate models.Dimension)

/// The run on the guides alone, and its next calls, or the fine ones that end it. None if no simulator awaits its guide.
let next (run: RunState) (budget: Resource[]) : (RunState * Call[]) option =
    let problem = run.Plan.Problem
    let cost (simulator: int) = problem.Simulators[simulator].Cost

    let callsOf (simulator: int) =
        run.Calls |> Array.filter (fun call -> call.Simulator = simulator)

    let pairs =
        Problem.usedSimulators problem
        |> Array.map (fun fine -> fine, Problem.fidelities problem fine |> Array.minBy cost)
        |> Array.filter (fun (fine, guide) ->
            fine <> guide && callsOf fine |> Array.forall (fun call -> call.Purpose <> Purpose.Search))

    let alone = RunState.make { run.Plan with Problem = substituted problem pairs } run.Calls run.Checkpoint

    (if pairs.Length = 0 then None else alone.Models.Value)
    |> Option.map (fun models ->
        let incumbent = alone.Optima.Value.Incumbent

        let goesOn =
            Stopping.gap models alone.Optima.Value >= models.Settings.Tolerance
            && pairs |> Array.forall (fun (fine, guide) -> float (callsOf guide).Length * cost guide < Stake * cost fine)
            && Budget.covers
                budget
                (Array.append (Problem.usedSimulators models.Problem) (Array.collect (kept run incumbent.Point) pairs))

        let calibrate (fine: int, _) =
            Call.at problem Purpose.Search fine (Problem.snap problem incumbent.Point) (criticalPoint models incumbent)

        match (if goesOn then fst (Choice.next models alone.Optima.Value run.Calls budget) else [||]) with
        | [||] when not (Array.exists Call.isPending run.Calls) -> alone, Array.map calibrate pairs
        | calls -> alone, calls)
