/// The calls that open a run.
module RobustBO.Auto.Opening

open RobustBO.Numerics

/// Two more than the inputs, which is one more than a plane needs. Calls placed with knowledge are worth more.
let size (problem: Problem) (simulator: int) : int =
    problem.Simulators[simulator].Inputs.Length + 2

/// The nearest design at which those known constraints hold with the probabilities 1 − α.
let private nearest (plan: Plan) (rules: (int * float)[]) (start: float[]) : Sqp.Result =
    let models, held, (lower, upper) = Models.empty plan, Problem.keepingRows plan.Problem start, Descent.whole plan.Problem

    let limits =
        rules
        |> Array.map (fun (p, alpha) ->
            FailureRegion.near models 0.0 start { Quantities = [| Quantity.Constraint p |]; Alpha = alpha })
        |> Array.map (QuantileEstimator.ofRegion models 0.0 Descent.Draws)

    let evaluate (x: float[]) =
        let gap = Array.map2 (-) x start

        Array.append
            [| Lanes.inner gap gap, lazy (Array.map ((*) 2.0) gap) |]
            (limits |> Array.map (fun limit -> QuantileEstimator.at limit x))

    Sqp.minimize { Evaluations = 30; Tolerance = 1e-6; Radius = 0.3 } evaluate (held lower, held upper) start

/// The constraints that need no call, and do not hold all over the box.
let private known (plan: Plan) : int[] =
    Array.init plan.Problem.Constraints.Length id
    |> Array.except plan.Idle
    |> Array.filter (fun p -> (Problem.outputsOf plan.Problem plan.Problem.Constraints[p]).Length = 0)

/// The known constraints that no design can meet, so that no call is worth making: one alone, or else all of them together.
let impossible (plan: Plan) : int[] =
    let problem = plan.Problem
    let starts = Sobol(problem.Levels.Length, RandomStream(0L, "rules", 0))

    let alpha (p: int) =
        problem.Targets
        |> Array.tryFind (_.Constraints >> Array.contains p)
        |> Option.fold (fun _ target -> target.Alpha) problem.Alpha

    // The search's small sample cannot rule out a design that misses by less than a standard deviation of z.
    let isImpossible (rules: int[]) =
        Seq.init Descent.Draws starts.Point
        |> Seq.forall (fun x ->
            (nearest plan (rules |> Array.map (fun p -> p, Normal.cdf (Normal.quantile (alpha p) + 1.0))) x).Violation >
                Descent.Tolerance)

    // The descents keep their rows, and so cannot rule out the others.
    match known plan with
    | _ when Problem.hasRows problem -> [||]
    | rules when isImpossible rules ->
        rules |> Array.map Array.singleton |> Array.tryFind isImpossible |> Option.defaultValue rules
    | _ -> [||]

let private usable (plan: Plan) (simulator: int) (calls: Call[]) : Call[] =
    calls
    |> Array.filter (fun call -> Array.forall System.Double.IsFinite call.Inputs)
    |> Array.distinctBy (_.Inputs >> Region.key plan.Regions[simulator])

/// That many calls of a simulator: the present design at the median u, if there is one, then a maximin Latin hypercube in x and
/// z, moved to meet the known constraints at the median. For a rare limit z is spread wider, to about half of β.
let spread (plan: Plan) (present: float[]) (seed: int64) (simulator: int) (count: int) : Call[] =
    let problem, d, call = plan.Problem, plan.Problem.Levels.Length, Call.at plan.Problem Purpose.Initial simulator
    let width, rules = max 1.0 (Problem.beta (Problem.rarest problem) / 2.0), known plan |> Array.map (fun p -> p, 0.5)

    let first =
        [| if present.Length > 0 && count > 0 then
               call present (Array.zeroCreate problem.Uncertain) |]

    LatinHypercube.maximin (RandomStream(seed, "opening", 0)) (count - first.Length) (d + problem.Uncertain)
    |> Array.map (fun point ->
        call
            ((nearest plan rules point[.. d - 1]).Point |> Problem.snap problem)
            (point[d..] |> Array.map (fun p -> width * Normal.quantile p)))
    |> Array.append first
    |> usable plan simulator

/// Whether a simulator gets the same inputs at every design, so that each of its calls counts for all of them.
let ignoresDesign (problem: Problem) (simulator: int) : bool =
    let designs, z = Sobol(problem.Levels.Length, RandomStream(0L, "designs", 0)), Array.create problem.Uncertain 1.0

    (Array.init 8 (fun i -> (Call.at problem Purpose.Initial simulator (designs.Point i) z).Inputs)
     |> Array.distinct)
        .Length
        =
        1

/// For such a simulator, the calls that a verification needs anyway: the median z, both tails of each random input, and draws until
/// there are two more calls than inputs. Earlier calls take the place of those that they make needless.
let tails (plan: Plan) (earlier: Call[]) (simulator: int) : Call[] =
    let problem, random = plan.Problem, Settings.random plan.Settings "opening" 0
    let x = Array.create problem.Levels.Length 0.5 |> Problem.snap problem

    let call, known =
        (fun purpose -> Call.at problem purpose simulator x), Coverage.make plan (fun _ -> true) earlier x simulator

    let median = if known.Reached.Length = 0 then [| Array.zeroCreate problem.Uncertain |] else [||]
    let tolerated = Verification.unseenInVerdict (Problem.rarest problem)

    let tails =
        Coverage.probes random { known with Reached = Array.append known.Reached median } tolerated (Coverage.tails known)

    let missing = known.Basis.Length + 2 - known.Reached.Length - median.Length - tails.Length

    let draws =
        if missing > 0 && known.Basis.Length > 0 then
            LatinHypercube.sample random missing problem.Uncertain
        else
            [||]

    [| yield! Array.map (call Purpose.Initial) median
       yield! Array.map (call Purpose.Tail) tails
       yield! Array.map (Array.map Normal.quantile >> call Purpose.Initial) draws |]
    |> usable plan simulator

/// A simulator that a cheaper one approximates leaves it the spread. It keeps two calls, for a model of the bias; or just one if
/// it is the finest, since its second comes where the cheaper one has led.
let thinned (problem: Problem) (earlier: Call[]) (calls: Call[]) : Call[] =
    let isNeeded (index: int, call: Call) =
        let before = Array.append earlier calls[.. index - 1] |> Array.filter (fun other -> other.Simulator = call.Simulator)

        call.Purpose <> Purpose.Initial
        || problem.Simulators |> Array.forall (fun other -> other.Approximates <> Some call.Simulator)
        || before.Length < (if problem.Simulators[call.Simulator].Approximates.IsNone then 1 else 2)

    Array.indexed calls |> Array.filter isNeeded |> Array.map snd
