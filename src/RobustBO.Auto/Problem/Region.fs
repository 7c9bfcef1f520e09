namespace RobustBO.Auto

open System
open RobustBO.Numerics

/// The box that a simulator's inputs can reach.
[<NoComparison>]
type Region =
    {
        Lows: float[]
        Highs: float[]
        /// The share of each input's range that z covers at one design.
        Spans: float[]
    }

module Region =
    /// Designs in a scan of the box, and values of z at each.
    [<Literal>]
    let private Scanned = 64

    /// The variables over the whole box, with z up to that far from 0. Corners and faces are well represented.
    let scan (problem: Problem) (reach: float) : Columns * int =
        let spread (sequence: Sobol) (index: int) =
            sequence.Point index |> Array.map (fun t -> Math.Clamp(1.5 * t - 0.25, 0.0, 1.0))

        let designs = Sobol(problem.Levels.Length, RandomStream(0L, "scan designs", 0))
        let normals = Sobol(problem.Uncertain, RandomStream(0L, "scan uncertain", 0))
        let z = Array.init Scanned (spread normals >> Array.map (fun t -> reach * (2.0 * t - 1.0))) |> Array.transpose
        let laws = problem.Laws.Invoke z

        Array.init Scanned (spread designs >> Problem.table problem laws Scanned)
        |> Array.transpose
        |> Array.map Array.concat,
        Scanned * Scanned

    /// The variables at each row of each catalogue, at the median z. Any row may hold an extreme.
    let private scanRows (problem: Problem) : Columns[] =
        let medians, middle =
            problem.Laws.Invoke(Array.create problem.Uncertain [| 0.0 |]), Array.create problem.Levels.Length 0.5

        [| for i, levels in Array.indexed problem.Levels do
               if problem.Unordered[i] then
                   levels
                   |> Array.map (fun level -> Problem.table problem medians 1 (Array.updateAt i level middle))
                   |> Array.transpose
                   |> Array.map Array.concat |]

    let ofSimulators (problem: Problem) : Region[] =
        let table, count = scan problem (Problem.beta (Problem.rarest problem) + 0.5)
        let rows = scanRows problem

        let range (values: float[]) =
            match Array.filter Double.IsFinite values with
            | [||] -> 0.0, 0.0
            | finite -> Array.min finite, Array.max finite

        let ofInput (input: Formula) =
            let values = Formula.evaluate input table count
            let extremes = rows |> Array.collect (fun table -> Formula.evaluate input table table[0].Length)
            let low, high = range (Array.append values extremes)

            let width =
                if high > low then high - low
                elif low = 0.0 then 1.0
                else abs low

            low,
            low + width,
            values |> Array.chunkBySize Scanned |> Array.averageBy (range >> fun (least, most) -> (most - least) / width)

        problem.Simulators
        |> Array.map (fun simulator ->
            let lows, highs, spans = simulator.Inputs |> Array.map ofInput |> Array.unzip3
            { Lows = lows; Highs = highs; Spans = spans })

    let allowsLogs (region: Region) : bool =
        region.Lows |> Array.exists (fun low -> low > 0.0)

    /// Whether some input's bounds are a hundred times apart or more.
    let spansDecades (region: Region) : bool =
        Array.exists2 (fun low high -> low > 0.0 && high >= 100.0 * low) region.Lows region.Highs

    /// log v, continued by its tangent below a tenth of the least value, so that a tail that reaches 0 stays finite.
    let inline private softLog (least: float) (value: float) : float =
        if value >= 0.1 * least then log value else log (0.1 * least) + 10.0 * value / least - 1.0

    /// Writes each input on a scale from −½ to ½, then a row of ones for the trend.
    let scaleInto (target: Matrix) (region: Region) (logs: bool) (inputs: Columns) : unit =
        target.Row(inputs.Length).Fill 1.0

        for i in 0 .. inputs.Length - 1 do
            let low, high, source = region.Lows[i], region.Highs[i], inputs[i]
            let logarithmic = logs && low > 0.0
            let first, width = if logarithmic then log low, log (high / low) else low, high - low
            let row = target.Row i

            for j in 0 .. row.Length - 1 do
                if j > 0 && source[j] = source[j - 1] then
                    row[j] <- row[j - 1]
                else
                    let scaled = ((if logarithmic then softLog low source[j] else source[j]) - first) / width - 0.5
                    row[j] <- if abs scaled < 1e3 then scaled else 1e3

    let scale (region: Region) (logs: bool) (points: float[][]) : Matrix =
        let target = Matrix.zeros (region.Lows.Length + 1) points.Length
        scaleInto target region logs (Array.init region.Lows.Length (fun i -> points |> Array.map (fun point -> point[i])))
        target

    /// For each of some inputs, the distance to the nearest of the others.
    let distances (region: Region) (points: float[][]) (others: float[][]) : float[] =
        let columns (points: float[][]) =
            let scaled = scale region true points
            Array.init points.Length (Matrix.column scaled)

        let known = columns others

        columns points
        |> Array.map (fun point ->
            known
            |> Array.fold (fun least other -> min least (LatinHypercube.squaredDistance point other)) infinity
            |> sqrt)

    /// A key that inputs share when they are all but the same.
    let key (region: Region) (inputs: float[]) : float[] =
        Matrix.column (scale region true [| inputs |]) 0 |> Array.map (fun value -> Math.Round(value, 4) + 0.0)
