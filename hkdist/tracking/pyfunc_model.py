"""The code of a registered model, for `mlflow.pyfunc.load_model`. hkdist itself never runs it."""

from typing import Any

from mlflow.models import set_model
from mlflow.pyfunc import PythonModel

import hkdist


class MultiplierModel(PythonModel):
    """Takes an Instance, or an array of points or costs, and returns its multipliers."""

    def load_context(self, context: Any) -> None:
        self.model = hkdist.load_model(context.artifacts["model"])

    def predict(self, context: Any, model_input: Any, params: Any = None) -> Any:
        return self.model.predict(model_input)


set_model(MultiplierModel())
