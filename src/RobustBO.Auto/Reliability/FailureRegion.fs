namespace RobustBO.Auto

open System
open RobustBO
open RobustBO.Numerics

/// Where a limit fails near one design.
[<NoEquality; NoComparison>]
type FailureRegion =
    {
        Limit: LimitState
        /// How much each quantity varies with z, which makes them comparable.
        Scales: float[]
        /// The likeliest first.
        DesignPoints: DesignPoint[]
    }

module FailureRegion =
    /// Draws all round the origin, from which the searches for design points start.
    [<Literal>]
    let private Pilot = 64

    /// Searches for one quantity's design points, and for all of a limit's.
    [<Literal>]
    let private StartsEach = 4

    [<Literal>]
    let private MostStarts = 8

    /// Steps of each search. The centre of a sample need not be exact.
    [<Literal>]
    let private Climbs = 3

    /// The step in z of a secant, long enough to pass over ripples.
    [<Literal>]
    let private Secant = 0.25

    /// Directions with a larger cosine than this are one.
    [<Literal>]
    let private Alike = 0.8

    /// A design point with less than this share is left to the defensive draws.
    [<Literal>]
    let private Negligible = 1e-3

    /// Stands for a formula that cannot be evaluated, in units of its variation.
    [<Literal>]
    let private Undefined = 1e30

    let private middle (values: float[]) : float = (Array.sort values)[values.Length / 2]

    /// A typical deviation from the median, which a few huge values do not move.
    let variation (values: float[]) : float =
        match Array.filter Double.IsFinite values with
        | [||] -> 0.0
        | finite ->
            let median = middle finite
            let gaps = finite |> Array.map (fun value -> abs (value - median))
            if middle gaps > 0.0 then 1.5 * middle gaps else Array.average gaps

    /// The design, and some within a fiftieth of the box of it.
    let neighbours (problem: Problem) (x: float[]) : float[][] =
        let random = RandomStream(0L, "neighbours", 0)
        Array.init 5 (fun i -> if i = 0 then x else Point.perturb random 0.02 x |> Problem.keepingRows problem x)

    let cautious (models: Models) (quantities: Quantity[]) (caution: float) (points: Points) : float[][] =
        Array.map (Prediction.cautious (Prediction.make models quantities (caution <> 0.0) points) caution) quantities

    /// At each point, the largest of the quantities over their scales.
    let largest (scales: float[]) (values: float[][]) : float[] =
        let result = Array.create values[0].Length -Undefined

        for q in 0 .. values.Length - 1 do
            for j in 0 .. result.Length - 1 do
                let value = values[q][j] / scales[q]
                result[j] <- max result[j] (if value < Undefined then value else Undefined)

        result

    /// G(x, z): the limit holds where it is at most 0.
    let worst (models: Models) (region: FailureRegion) (caution: float) (points: Points) : float[] =
        cautious models region.Limit.Quantities caution points |> largest region.Scales

    let private length (z: float[]) : float = sqrt (Lanes.inner z z)

    let private toRadius (radius: float) (z: float[]) : float[] =
        let factor = radius / max 1e-300 (length z)
        z |> Array.map ((*) factor)

    /// The items without those that lie in the direction of an earlier one.
    let private distinct (centre: 'Item -> float[]) (items: 'Item[]) : 'Item[] =
        items
        |> Sample.thinned (fun a b -> Lanes.inner (centre a) (centre b) > Alike * length (centre a) * length (centre b))

    /// The advanced mean value method (Wu, Millwater and Cruse 1990) from several starts at once: z ← β·∇g/‖∇g‖, damped after
    /// the first step. Gives each start's highest point, with its value and its slope there.
    let private climb
        (evaluate: float[][] -> float[][])
        (radius: float)
        (starts: (int * float[])[])
        : (float[] * float * float)[] =
        let m = (snd starts[0]).Length

        let rec step (left: int) (zs: float[][]) (best: (float[] * float * float)[]) =
            let values =
                zs
                |> Array.collect (fun z -> Array.init (m + 1) (fun i -> if i = m then z else Array.updateAt i (z[i] + Secant) z))
                |> evaluate

            let next, found =
                zs
                |> Array.mapi (fun k z ->
                    let own = Array.sub values[fst starts[k]] (k * (m + 1)) (m + 1)

                    let gradient =
                        Array.init m (fun i -> if Double.IsFinite(own[i] - own[m]) then (own[i] - own[m]) / Secant else 0.0)

                    let _, highest, _ = best[k]
                    let uphill = if length gradient > 0.0 then toRadius radius gradient else z

                    Point.between (if left = Climbs then 0.9 else 0.6) z uphill |> toRadius radius,
                    (if own[m] < highest then best[k] else z, own[m], length gradient))
                |> Array.unzip

            if left = 0 then found else step (left - 1) next found

        step Climbs (starts |> Array.map (snd >> toRadius radius)) (starts |> Array.map (fun (_, z) -> z, -infinity, 0.0))

    /// The design points on the sphere of radius β. One whose quantity g is below the highest, G, is placed (G − g)/‖∇g‖
    /// further out, where to first order it reaches G.
    let private designPoints
        (evaluate: float[][] -> float[][])
        (beta: float)
        (pilot: float[][])
        (values: float[][])
        : DesignPoint[] =
        let radius = beta + 0.2

        let starts =
            values
            |> Array.mapi (fun q own ->
                Ranking.largest (Pilot / 4) own
                |> distinct (Array.get pilot)
                |> Array.truncate StartsEach
                |> Array.mapi (fun rank j -> (rank, -own[j]), (q, pilot[j])))
            |> Array.concat
            |> Array.sortBy fst
            |> Array.truncate (max (min MostStarts (StartsEach * values.Length)) (min values.Length (2 * MostStarts)))
            |> Array.map snd

        let found = climb evaluate radius starts
        let level = found |> Array.map (fun (_, value, _) -> value) |> Array.max

        let all =
            (starts, found)
            ||> Array.map2 (fun (q, _) (z, value, slope) ->
                let beyond = if value >= level then 0.0 else (level - value) / max slope 1e-9

                q, { Centre = toRadius (radius + min beyond 1.0) z; Share = Normal.cdf -(radius + beyond) })
            |> Array.filter (fun (_, point) -> point.Share > 0.0)
            |> Array.groupBy fst
            |> Array.collect (snd >> Array.map snd >> Array.sortByDescending _.Share >> distinct _.Centre)

        let total = all |> Array.sumBy _.Share

        all
        |> Array.map (fun point -> { point with Share = point.Share / total })
        |> Array.filter (fun point -> point.Share > Negligible)
        |> Array.sortByDescending _.Share

    let near (models: Models) (caution: float) (x: float[]) (limit: LimitState) : FailureRegion =
        let problem, m, beta = models.Problem, models.Dimension, Problem.beta limit.Alpha
        let isRandom, wide = LimitState.isRandom models limit, Sample.spread m beta
        let draws = Sample.plain (Settings.random models.Settings "pilot" 0) m Pilot
        let pilot = Array.init (if isRandom then Pilot else 1) (Sample.point draws >> Array.map ((*) wide))
        let nearby = neighbours problem x |> Array.map (Points.over problem (Sample.origin m).Z 1)

        let values =
            Array.append [| Points.at problem x pilot |] nearby |> Points.join |> cautious models limit.Quantities caution

        // Only the variation at the level of failure counts, where that is far less: on the floor of a steep valley.
        let nearFailure (values: float[]) =
            let top, rank =
                Array.sortDescending (Array.filter Double.IsFinite values), max 4 (int (float Pilot * Normal.cdf (-beta / wide)))

            let gap = if top.Length > rank then top[rank / 2] - top[rank] else 0.0
            if gap > 0.0 then min (variation values) (8.0 * gap) else variation values

        // One that hardly varies with z takes its scale from how it varies with the design.
        let scales =
            values
            |> Array.map (fun own ->
                let scale = max (nearFailure own[.. pilot.Length - 1] / wide) (0.2 * variation own[pilot.Length ..])
                [| scale; abs own[0]; 1.0 |] |> Array.find (fun scale -> scale > 1e-300 && scale < infinity))

        let scaled = Array.map2 (fun scale own -> largest [| scale |] [| own |]) scales

        let evaluate (zs: float[][]) =
            Points.at problem x zs |> cautious models limit.Quantities caution |> scaled

        { Limit = limit
          Scales = scales
          DesignPoints =
            if isRandom && beta > 0.0 then
                designPoints evaluate beta pilot (scaled values |> Array.map (Array.take Pilot))
            else
                [||] }

    /// The region of some of the limit's quantities, on the same samples.
    let only (quantities: int[]) (region: FailureRegion) : FailureRegion =
        { region with
            Limit =
                { region.Limit with
                    Quantities = Array.map (Array.get region.Limit.Quantities) quantities }
            Scales = Array.map (Array.get region.Scales) quantities }

    /// A sample for the region, from that replicate.
    let sample (models: Models) (region: FailureRegion) (replicate: int) (count: int) : Sample =
        if LimitState.isRandom models region.Limit then
            Sample.around
                (Settings.random models.Settings "tail" replicate)
                models.Dimension
                (Problem.beta region.Limit.Alpha)
                region.DesignPoints
                count
        else
            Sample.origin models.Dimension
