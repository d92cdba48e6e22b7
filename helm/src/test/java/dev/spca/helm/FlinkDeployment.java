package dev.spca.helm;

import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import java.util.List;
import java.util.Map;

/**
 * The fields that the chart may use of the operator's resource, flink.apache.org/v1beta1. Before
 * adding one, find it in the operator's published resource definition.
 */
record FlinkDeployment(String apiVersion, String kind, ObjectMeta metadata, Spec spec) {
  record Spec(
      String image,
      String imagePullPolicy,
      String flinkVersion,
      String serviceAccount,
      Long restartNonce,
      Map<String, String> flinkConfiguration,
      Map<String, String> logConfiguration,
      JobManager jobManager,
      TaskManager taskManager,
      PodTemplateSpec podTemplate,
      Job job) {}

  record JobManager(int replicas, Resource resource) {}

  record TaskManager(Resource resource) {}

  record Resource(double cpu, String memory) {}

  record Job(
      String jarURI,
      String entryClass,
      int parallelism,
      List<String> args,
      String state,
      String upgradeMode,
      String initialSavepointPath,
      Long savepointRedeployNonce,
      Long savepointTriggerNonce) {}
}
