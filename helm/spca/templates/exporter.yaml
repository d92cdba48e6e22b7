{{- if .Values.exporter.enabled }}
{{- $name := printf "%s-exporter" (include "spca.name" .) }}
{{- $selector := include "spca.selector" (list . "exporter") }}
{{- $labels := include "spca.labels" (list . "exporter") }}
{{- $shared := dict }}
{{- if .Values.exporter.useJobCredentials }}
{{- $shared = pick .Values.flink "env" "envFrom" "volumes" "volumeMounts" }}
{{- end }}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ $name }}
  labels: {{- $labels | nindent 4 }}
spec:
  # Every exporter reads all keys, so a second would only repeat the series.
  replicas: 1
  selector:
    matchLabels: {{- $selector | nindent 6 }}
  template:
    metadata:
      labels: {{- $selector | nindent 8 }}
      {{- with .Values.exporter.podAnnotations }}
      annotations: {{- toYaml . | nindent 8 }}
      {{- end }}
    spec:
      automountServiceAccountToken: false
      {{- if .Values.exporter.useJobCredentials }}
      serviceAccountName: {{ include "spca.serviceAccount" . }}
      {{- end }}
      {{- include "spca.podSpec" (list . (merge (pick $shared "volumes") .Values.exporter)) | nindent 6 }}
      containers:
        - name: exporter
          image: {{ include "spca.image" . | quote }}
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          command: [/opt/spca/bin/spca]
          args:
            - exporter
            - --host=0.0.0.0
            - --port=9464
            {{- include "spca.arguments" (list . .Values.exporter.options) | nindent 12 }}
          env:
            - name: JDK_JAVA_OPTIONS
              value: -XX:MaxRAMPercentage=60
            {{- with $shared.env }}
            {{- toYaml . | nindent 12 }}
            {{- end }}
          {{- with $shared.envFrom }}
          envFrom: {{- toYaml . | nindent 12 }}
          {{- end }}
          ports:
            - name: metrics
              containerPort: 9464
          readinessProbe:
            httpGet:
              path: /health
              port: metrics
            timeoutSeconds: 5
          # Not /health: a restart does not help when it is the brokers that are down.
          livenessProbe:
            tcpSocket:
              port: metrics
            initialDelaySeconds: 60
          resources: {{- toYaml .Values.exporter.resources | nindent 12 }}
          securityContext:
            readOnlyRootFilesystem: true
            {{- include "spca.noPrivileges" . | nindent 12 }}
          volumeMounts:
            {{- include "spca.volumeMounts" . | nindent 12 }}
            {{- with $shared.volumeMounts }}
            {{- toYaml . | nindent 12 }}
            {{- end }}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}
  labels: {{- $labels | nindent 4 }}
spec:
  selector: {{- $selector | nindent 4 }}
  # An exporter that is not ready still has to be scraped, to say so.
  publishNotReadyAddresses: true
  ports:
    - name: metrics
      port: 9464
      targetPort: metrics
{{- end }}
