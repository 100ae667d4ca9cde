"""From a study to its results: the plan, the pool of workers, progress and stopping."""
