"""The code of a registered model, for `mlflow.pyfunc.load_model`. hkdist itself never runs it."""

from typing import Any

from mlflow.models import set_model
from mlflow.pyfunc import PythonModel

import hkdist


class MultiplierModel(PythonModel):
    """Takes a list of Instances, or of arrays of points or costs, and returns their multipliers."""

    def load_context(self, context: Any) -> None:
        """Loads the weights that were stored with the model."""
        self.model = hkdist.load_model(context.artifacts["model"])

    def predict(self, context: Any, model_input: list[Any], params: Any = None) -> list[Any]:
        """The multipliers of each instance."""
        return [self.model.predict(instance) for instance in model_input]


set_model(MultiplierModel())
